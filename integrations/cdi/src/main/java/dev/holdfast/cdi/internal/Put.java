package dev.holdfast.cdi.internal;

import static java.util.Objects.requireNonNull;

import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** The write of one call of a {@link CachePut} method. */
final class Put implements WriteOperation.Write {
  private final Cache<Object, Object> cache;
  private final WriteKeys keys;

  /** Null once it is stored. */
  private volatile @Nullable Object value;

  Put(Cache<Object, Object> cache, WriteKeys keys, Object value) {
    this.cache = cache;
    this.keys = keys;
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
      keys.fixAgain();
      if (cache.getConfiguration(Configuration.class).isStoreByValue()) {
        value = keys.copier().copy(waiting);
      }
    }
  }
}
