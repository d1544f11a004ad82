package dev.holdfast.tiers.encoding;

import dev.holdfast.Codec;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.codec.AllowList;
import dev.holdfast.codec.Identity;
import dev.holdfast.codec.Outdated;
import dev.holdfast.codec.OutdatedLog;
import dev.holdfast.codec.Payloads;
import dev.holdfast.codec.Refusal;
import dev.holdfast.codec.Stamps;
import dev.holdfast.codec.UnstorableException;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.settings.Placement;
import dev.holdfast.tiers.records.TierRecord;
import java.io.IOException;
import java.io.NotSerializableException;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns one cache's entries into records and back. What cannot be written throws, and what cannot
 * be read is logged and counts as absent.
 */
public final class Encoding<K, V> {
  /**
   * Stands before what {@link Shapes} has written. The other letters are those of {@link Payloads}.
   */
  private static final byte PLAIN = 'p';

  /** Stands before a value that a Hibernate {@linkplain Stamps stamp} follows. */
  private static final byte STAMPED = 'h';

  private static final String NO_LIMITS = "maxbytes=999999999, maxdepth=999999999, ";
  private static final int SMALLEST_BUFFER = 64;
  private static final int LARGEST_BUFFER = 1024;

  private final String cacheName;
  private final String where;
  private final Class<K> keyType;
  private final Class<V> valueType;
  private final Keys<K> keys;
  private final Codes<K> codes;
  private final KeptHashes keptHashes = new KeptHashes();
  private final AllowList allowed;
  private final Payloads payloads;
  private final Shapes shapes;
  private final boolean hasCodec;
  private final OutdatedLog outdated;
  private final RepeatedWarning warning;

  /** Null unless entries are read by a later process. */
  private final @Nullable Stamps stamps;

  /** Room for a record like the last. Races do no harm. */
  private int bufferSize = SMALLEST_BUFFER;

  public Encoding(Parts<K, V> parts, @Nullable Codec codec) {
    HoldfastConfiguration<K, V> given = parts.configuration;
    boolean lasts = Placement.isPersistent(given);
    this.cacheName = parts.name;
    this.where = given.getDisk() != 0 ? "on disk" : "off the heap";
    this.keyType = given.getKeyType();
    this.valueType = given.getValueType();
    this.keys = parts.keys;
    this.codes =
        new Codes<>(
            keys, given.getKeyEquivalenceFactory() == null, lasts ? new Identity(cacheName) : null);
    this.allowed =
        new AllowList(
            "disk-allow",
            (lasts ? "" : NO_LIMITS) + (given.getDisk() == 0 ? "*" : given.getDiskAllow()),
            List.of(keyType, valueType),
            /* onlyOwnWrites= */ !lasts);
    this.payloads = new Payloads(allowed, parts.manager.getClassLoader(), codec, "tier-codec");
    this.shapes = new Shapes(allowed, payloads, lasts);
    this.hasCodec = codec != null;
    this.outdated = new OutdatedLog(cacheName, where);
    this.warning = new RepeatedWarning(cacheName);
    this.stamps = lasts ? new Stamps(cacheName, parts.manager) : null;
  }

  /** Returns the code of a key that a caller has given. */
  public int codeOf(K key) {
    if (stamps != null) {
      stamps.notice(key);
    }
    return codes.of(key);
  }

  /** Returns the code of a key that an earlier process has left. Hibernate may not have started. */
  public int codeOfRestored(K key) {
    return codes.of(key);
  }

  /** Returns whether a caller's key is the stored one although their {@code equals} denies it. */
  public boolean haveSameParts(K given, K stored) {
    byte[] parts = codes.goesByParts(given) ? codes.partsOf(given) : new byte[0];
    return parts.length > 0 && Arrays.equals(parts, codes.partsOf(stored));
  }

  /** Returns whether this process's writes are sure to find a key that an earlier one has left. */
  public boolean isFoundAgain(K key) {
    Field kept = Payloads.isCommon(key) || codes.goesByParts(key) ? null : keptHashes.in(key);
    if (kept != null) {
      String name = kept.getDeclaringClass().getName() + "." + kept.getName();
      outdated.log(
          new Outdated(
              name,
              "its key seems to keep a hash code in %s, and one that an enum or another object's identity has gone into holds for one process only; compute it in each call, or make the field transient"
                  .formatted(name),
              null));
    }
    return kept == null;
  }

  /** Returns a record that has yet to be sealed. */
  public TierRecord record(K key, V value, boolean hasLimit) {
    Output out = new Output(shapes, bufferSize, TierRecord.keyStart(hasLimit));
    put(key, !hasCodec || Payloads.isCommon(key), out);
    int keyEnd = out.length;
    byte[] stamp = stamps == null ? null : stamps.of(value);
    if (stamp != null) {
      out.putByte(STAMPED);
      out.putRaw(stamp);
    }
    put(value, !hasCodec, out);
    int suited = Math.min(LARGEST_BUFFER, Math.max(SMALLEST_BUFFER, (out.length | 31) + 17));
    if (suited > bufferSize || suited < bufferSize / 2) {
      bufferSize = suited;
    }
    return TierRecord.around(out.bytes, hasLimit, keyEnd, out.length);
  }

  private void put(Object object, boolean mayBePlain, Output out) {
    int start = out.length;
    try {
      if (mayBePlain && tryPlain(object, out)) {
        allowed.checkSize(out.length - start - 1);
      } else {
        out.length = start;
        out.putRaw(payloads.encodeDelimited(object));
      }
    } catch (NotSerializableException e) {
      throw unstorable(
          object,
          new Refusal(
              e.getMessage() + " is not Serializable; make it so, or give the cache a tier-codec"));
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw unstorable(object, e);
    }
  }

  private static boolean tryPlain(Object object, Output out) throws IOException {
    try {
      out.putByte(PLAIN);
      out.putRoot(object);
      return true;
    } catch (Output.NotPlain e) {
      return false;
    }
  }

  private UnstorableException unstorable(Object object, Throwable cause) {
    return new UnstorableException(
        cacheName, "cannot store a " + object.getClass().getTypeName() + " " + where, cause);
  }

  /** Returns whether the key could be found again in the record that was made of it. */
  public boolean survives(K key, TierRecord record) {
    if (Payloads.isCommon(key)) {
      return true;
    }
    K read = key(record);
    if (read != null && keys.same(key, read) && keys.hash(key) == keys.hash(read)) {
      return true;
    }
    warning.log(
        "an entry is not stored, since its key, a "
            + key.getClass().getTypeName()
            + ", does not equal its own copy; give it, and what it holds, equals and hashCode",
        null);
    return false;
  }

  public @Nullable K key(TierRecord record) {
    return get(record.bytes, record.keyStart(), record.keyEnd(), keyType);
  }

  public @Nullable V value(TierRecord record) {
    int start = record.keyEnd();
    boolean stamped = record.bytes[start] == STAMPED && record.size() > start + 1 + Stamps.LENGTH;
    int valueStart = stamped ? start + 1 + Stamps.LENGTH : start;
    V value = get(record.bytes, valueStart, record.size(), valueType);
    if (value != null && stamps != null) {
      byte[] wanted = stamps.of(value);
      if (wanted == null
          ? stamped
          : !Arrays.equals(
              record.bytes,
              Math.min(start + 1, valueStart),
              valueStart,
              wanted,
              0,
              wanted.length)) {
        outdated.log(Outdated.mapping());
        return null;
      }
    }
    return value;
  }

  private <T> @Nullable T get(byte[] bytes, int start, int end, Class<T> type) {
    try {
      allowed.checkSize(end - start - 1);
      return Payloads.checked(
          bytes[start] == PLAIN
              ? new Input(shapes, bytes, start + 1, end).object()
              : payloads.decode(bytes, start, end, type),
          type);
    } catch (Outdated e) {
      outdated.log(e);
    } catch (Refusal e) {
      warning.log("an entry " + where + " has been dropped: " + e.getMessage(), null);
    } catch (IOException | RuntimeException | LinkageError | StackOverflowError e) {
      warning.log("an entry " + where + " cannot be read, and has been dropped", e);
    }
    return null;
  }

  /** Copies by a round trip, for a codec whose objects Java serialization may not take. */
  public Object copy(Object object) {
    try {
      return payloads.copy(object);
    } catch (IOException | RuntimeException e) {
      throw new UnstorableException(
          cacheName, "cannot copy a " + object.getClass().getTypeName(), e);
    }
  }
}
