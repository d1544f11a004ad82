package dev.holdfast.cdi.internal;

import static java.util.Objects.requireNonNull;

import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** What one call changes in its cache. */
interface Write {
  void make();

  /** Removes what the change would outdate, where it is not known that the change stands. */
  default void invalidate() {
    make();
  }

  /** Lets go of the arguments, if the change is still to be made once the caller has them back. */
  default void detach() {}

  /** That of {@link CacheRemove}. */
  record Removal(Cache<Object, Object> cache, WriteKeys keys) implements Write {
    @Override
    public void make() {
      keys.remove(cache);
    }

    @Override
    public void detach() {
      keys.detach();
    }
  }

  /** That of {@link CachePut}. */
  final class Put implements Write {
    private final Cache<Object, Object> cache;
    private final WriteKeys keys;
    private final KeyMaker maker;

    /** Null once it is stored. */
    private volatile @Nullable Object value;

    Put(Cache<Object, Object> cache, WriteKeys keys, KeyMaker maker, Object value) {
      this.cache = cache;
      this.keys = keys;
      this.maker = maker;
      this.value = value;
    }

    @Override
    public void make() {
      Object stored = requireNonNull(value);
      value = null;
      keys.put(cache, stored);
    }

    @Override
    public void invalidate() {
      keys.remove(cache);
    }

    @Override
    @SuppressWarnings("unchecked") // A class literal has no type arguments.
    public void detach() {
      Object waiting = value;
      if (waiting != null) {
        keys.detach();
        if (cache.getConfiguration(Configuration.class).isStoreByValue()) {
          value = maker.copyIfPossible(waiting);
        }
      }
    }
  }
}
