package dev.holdfast.redis.cache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.Drafts;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.redis.client.Call;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Replies;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.client.UnavailableException;
import dev.holdfast.redis.format.Format;
import dev.holdfast.redis.format.UnreadableException;
import dev.holdfast.runtime.Counter;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The one read path: the near cache, or else one round trip that also renews the entry's deadline.
 * It counts hits and misses, and leaves a miss to the caller.
 */
final class Reads<K, V> {
  /**
   * Redis must hear of reads this many times in an entry's idle time; entry.lua has the same slack.
   */
  private static final long RENEWALS_PER_TTL = 200;

  /** What PTTL says of a key that does not exist. */
  private static final long ABSENT = -2;

  private final Parts<K, V> parts;
  private final Statistics statistics;
  private final Drafts<K, V> drafts;
  private final Format<K, V> format;
  private final Entries entries;
  private final NearCopies<K, V> near;
  private final Bypass bypass;
  private final Runnable countOutdated;
  private final boolean keepsCopies;

  /** Whether the policy must be asked after each hit, rather than once for all. */
  private final boolean asksPolicy;

  private final long accessTtl;

  Reads(Parts<K, V> parts, Drafts<K, V> drafts, RedisStore<K, V> store) {
    this.parts = parts;
    this.statistics = parts.statistics;
    this.drafts = drafts;
    this.format = store.format;
    this.entries = store.entries;
    this.near = store.near;
    this.bypass = store.bypass;
    this.countOutdated = () -> statistics.counters.count(Counter.OUTDATED);
    this.keepsCopies = parts.configuration.isNearCache();
    this.asksPolicy = !parts.expiry.isStandard();
    this.accessTtl = asksPolicy ? Slot.UNCHANGED : parts.expiry.access();
  }

  @Nullable V get(K key) {
    long started = statistics.gets.start();
    V value = fromNearCache(key);
    if (value == null) {
      try (Fetch fetch = new Fetch(key)) {
        value =
            bypass.<@Nullable V>either(
                () -> fetch.finish(entries.send(fetch.request())), this::miss);
      }
    }
    statistics.gets.stop(started);
    return value;
  }

  private @Nullable V miss() {
    statistics.countRead(false);
    return null;
  }

  /** Returns the values of the keys that are present. */
  Map<K, V> getAll(List<K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    List<Fetch> fetches = new ArrayList<>();
    try {
      for (K key : keys) {
        V value = fromNearCache(key);
        if (value == null) {
          fetches.add(new Fetch(key));
        } else {
          found.put(key, value);
        }
      }
      bypass
          .pipeline(
              fetches,
              Fetch::request,
              (fetch, call) -> {
                V value = fetch.finish(call);
                if (value != null) {
                  found.put(fetch.key, value);
                }
              })
          .forEach(fetch -> miss());
    } finally {
      fetches.forEach(Fetch::close);
    }
    return found;
  }

  private @Nullable V fromNearCache(K key) {
    V kept = near.get(key);
    if (kept == null) {
      return null;
    }
    if (asksPolicy) {
      touch(key, kept);
    }
    statistics.countRead(true);
    return parts.copies.of(kept);
  }

  /** Counts an access of an entry that has been read without one. */
  void touch(K key, V value) {
    long ttl = parts.expiry.access(key, value);
    if (ttl != Slot.UNCHANGED) {
      Name name = format.nameOf(key);
      try {
        entries.touch(name, ttl);
      } catch (UnavailableException e) {
        bypass.excuse(e);
      } finally {
        near.invalidate(name);
      }
    }
  }

  /** It has to decode the value, since an outdated one counts as absent. */
  boolean contains(K key) {
    if (near.get(key) != null) {
      return true;
    }
    Name name = format.nameOf(key);
    try {
      return bypass.either(
          () ->
              entries.send(Request.get(name)).reply() instanceof byte[] stored
                  && format.value(name, stored) != null,
          () -> false);
    } catch (UnreadableException e) {
      return true;
    }
  }

  /** Returns the nanoseconds that the entry has left, or nothing if it is absent. */
  Optional<Long> timeToLive(K key) {
    Request request = Request.timeToLive(format.nameOf(key));
    long millis = bypass.either(() -> Replies.number(entries.send(request).reply()), () -> ABSENT);
    return millis == ABSENT
        ? Optional.empty()
        : Optional.of(millis == -1 ? Clock.NEVER : MILLISECONDS.toNanos(millis));
  }

  /** One key's trip to Redis. */
  private final class Fetch implements AutoCloseable {
    final K key;
    private final Name name;

    /** Null if the value is not to be kept, or has been. */
    private NearCopies.@Nullable Tracked<V> blank;

    Fetch(K key) {
      this.key = key;
      this.name = format.nameOf(key);
      this.blank = keepsCopies ? near.reserve(name) : null;
    }

    private boolean isPlain() {
      return blank == null && accessTtl == Slot.UNCHANGED;
    }

    Request request() {
      if (isPlain()) {
        return Request.get(name);
      }
      Request read = entries.read(name, accessTtl);
      return blank == null ? read : read.tracked();
    }

    @Nullable V finish(Call call) {
      Answer answer = isPlain() ? null : entries.await(name, call);
      byte[] stored = answer == null ? (byte[]) call.reply() : answer.stored();
      V value = stored == null ? null : format.value(name, stored, countOutdated);
      if (value != null && answer != null && keep(value, answer)) {
        value = parts.copies.of(value);
      }
      if (value != null && asksPolicy) {
        touch(key, value);
      }
      statistics.countRead(value != null);
      return value;
    }

    /** Returns whether the near cache may now be sharing the value. */
    private boolean keep(V value, Answer answer) {
      Call call = answer.call;
      if (blank == null || !call.isTracked() || !parts.configuration.getKeyType().isInstance(key)) {
        return false;
      }
      long life = answer.timeLeft(call.sentAt());
      if (accessTtl != Slot.UNCHANGED) {
        life = Math.min(life, accessTtl / RENEWALS_PER_TTL);
      }
      Draft<K, V> read = drafts.weighed(drafts.keyToStore(key), value, null, false);
      if (near.fill(blank, read, call.link(), call.sentAt(), life)) {
        blank = null;
      }
      return true;
    }

    @Override
    public void close() {
      if (blank != null) {
        near.cache.discard(blank);
      }
    }
  }
}
