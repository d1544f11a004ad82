package dev.holdfast.jcache;

import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Log;
import java.util.IdentityHashMap;
import java.util.List;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/** What a cache has made from its factories, each to be closed once however many roles it has. */
public final class Resources {
  private final String cacheName;

  /** Roles by instance; guarded by this. Null once closed. */
  private @Nullable IdentityHashMap<AutoCloseable, Integer> roles = new IdentityHashMap<>(2);

  Resources(String cacheName) {
    this.cacheName = cacheName;
  }

  <T> @Nullable T createIfAny(@Nullable Factory<? extends T> factory, String role) {
    return factory == null ? null : create(factory, role);
  }

  public <T> T create(Factory<? extends T> factory, String role) {
    T made = borrow(factory, role);
    if (made instanceof AutoCloseable closeable) {
      own(closeable);
    }
    return made;
  }

  /** Has it closed with the cache. */
  public void own(AutoCloseable resource) {
    if (!keep(resource)) {
      close(resource);
    }
  }

  /** Like {@link #create}, for what the application shares and closes by itself. */
  <T> T borrow(Factory<? extends T> factory, String role) {
    T made = factory.create();
    if (made == null) {
      throw new CacheException(
          Log.about(cacheName, "the factory of its " + role + " returned null"));
    }
    return made;
  }

  private synchronized boolean keep(AutoCloseable resource) {
    return roles != null && roles.merge(resource, 1, Integer::sum) > 0;
  }

  /** Ends one of an object's roles, and closes it if that was the last. */
  void endRole(@Nullable Object made) {
    if (made instanceof AutoCloseable closeable && dropRole(closeable)) {
      close(closeable);
    }
  }

  private synchronized boolean dropRole(AutoCloseable resource) {
    return roles != null
        && roles.containsKey(resource)
        && roles.compute(resource, (unused, count) -> count > 1 ? count - 1 : null) == null;
  }

  public void closeAll() {
    takeAll().forEach(this::close);
  }

  private synchronized List<AutoCloseable> takeAll() {
    List<AutoCloseable> all = roles == null ? List.of() : List.copyOf(roles.keySet());
    roles = null;
    return all;
  }

  private void close(AutoCloseable resource) {
    try {
      resource.close();
    } catch (Throwable e) {
      Interrupts.keep(e);
      Log.warn(cacheName, "closing " + resource.getClass().getName() + " threw", e);
    }
  }
}
