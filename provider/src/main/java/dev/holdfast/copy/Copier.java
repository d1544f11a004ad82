package dev.holdfast.copy;

import java.io.NotSerializableException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Copies the keys and values of one cache. A copy is what a Java serialization round trip would
 * give, made of the original's classes, except that what is immutable all the way down is shared.
 *
 * <p>Each class gets a {@link Plan} once, and a {@link Walk} follows the plans through a value
 * without writing any bytes. If it meets an object that only a real stream can copy, it gives up
 * and the <em>whole</em> value takes a {@link RoundTrip}: serializing that object alone would split
 * whatever it shares with the rest.
 *
 * <p>A copier is thread-safe.
 */
public final class Copier {
  private final String cacheName;
  private final Forms forms = new Forms();

  /** Makes a copier whose errors name the given cache. */
  public Copier(String cacheName) {
    this.cacheName = cacheName;
  }

  /**
   * Returns a copy of the value, or the value itself if it is immutable or null.
   *
   * @throws CacheException if the value cannot be copied
   */
  @SuppressWarnings("unchecked") // As in any round trip, readResolve is trusted to keep the type.
  public <T> T copy(T value) {
    return Plans.isCommonLeaf(value) || value == null
        ? value
        : (T) copyGraph(value, /* kept= */ false);
  }

  /** Like {@link #copy}, for a copy that will never change, and will be copied in its turn. */
  @SuppressWarnings("unchecked")
  public <T> T copyToKeep(T value) {
    return Plans.isCommonLeaf(value) || value == null
        ? value
        : (T) copyGraph(value, /* kept= */ true);
  }

  private Object copyGraph(Object value, boolean kept) {
    Plan plan = Plans.of(value);
    if (plan == Plans.SHARED) {
      return value;
    }
    Object copy;
    try {
      copy = walkElseSerialize(value, plan, kept);
    } catch (NotSerializableException e) {
      if (Hibernate.madeForCache(value)) {
        return value; // Such as a driver's own class in a row. Hibernate needs no copy.
      }
      throw failure(
          value,
          e.getMessage() + " is not Serializable; make it so, keep it in a transient field",
          e);
    } catch (StackOverflowError e) {
      throw failure(
          value, "it needs Java serialization and is nested too deeply for that; flatten it", e);
    } catch (Error e) {
      throw e;
    } catch (Throwable e) {
      throw failure(value, "its serialization failed with " + e + "; correct that", e);
    }
    if (copy == null) {
      throw failure(value, "its writeReplace or readResolve gave null; return an object", null);
    }
    return copy;
  }

  private @Nullable Object walkElseSerialize(Object value, Plan plan, boolean kept)
      throws Throwable {
    RoundTrip form = forms.of(value);
    if (form == null && plan != Plans.SERIALIZED) {
      try {
        return Walk.over(value, plan);
      } catch (NeedsStream e) {
        // The whole value goes through one.
      }
    }
    form = form != null ? form : new RoundTrip(value);
    Object copy = form.read();
    if (kept && copy != null && form.ranWriteHooks()) {
      forms.remember(copy, form);
    }
    return copy;
  }

  private CacheException failure(Object value, String causeAndCure, @Nullable Throwable cause) {
    return new CacheException(
        "Cache \"%s\": cannot copy a %s: %s, or set store-by-value=false"
            .formatted(cacheName, value.getClass().getTypeName(), causeAndCure),
        cause);
  }
}
