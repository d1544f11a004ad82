package dev.holdfast.compat.ehcache;

import dev.holdfast.runtime.Log;
import dev.holdfast.settings.EvictionListener;
import java.io.Closeable;
import java.io.IOException;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import org.ehcache.event.CacheEvent;
import org.ehcache.event.CacheEventListener;
import org.ehcache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Passes JCache's events to a listener of Ehcache's. As there, its failure is only logged. */
public class EhcacheListener
    implements CacheEntryCreatedListener<Object, Object>,
        CacheEntryUpdatedListener<Object, Object>,
        CacheEntryRemovedListener<Object, Object>,
        CacheEntryExpiredListener<Object, Object>,
        Closeable {
  private final CacheEventListener<Object, Object> listener;

  /** Hearing of evictions costs a cache more, so only those that ask for it are of this class. */
  private static final class WithEvictions extends EhcacheListener implements EvictionListener {
    WithEvictions(Object listener) {
      super(listener);
    }

    @Override
    public void onEvicted(Object key, Object value) {
      super.listener.onEvent(new Event(EventType.EVICTED, key, value, null));
    }
  }

  private record Event(
      EventType getType, Object getKey, @Nullable Object getOldValue, @Nullable Object getNewValue)
      implements CacheEvent<Object, Object> {
    @Override
    @Deprecated
    public org.ehcache.Cache<Object, Object> getSource() {
      throw new UnsupportedOperationException(
          "This event is Holdfast's, and so has no Ehcache cache as its source");
    }
  }

  @SuppressWarnings("unchecked") // Its cache has the types that it was written for.
  private EhcacheListener(Object listener) {
    this.listener = (CacheEventListener<Object, Object>) listener;
  }

  public static CacheEntryListener<Object, Object> of(Object listener, boolean hearsEvictions) {
    return hearsEvictions ? new WithEvictions(listener) : new EhcacheListener(listener);
  }

  @Override
  public void onCreated(Iterable<CacheEntryEvent<?, ?>> events) {
    events.forEach(event -> pass(event, EventType.CREATED, null, event.getValue()));
  }

  @Override
  public void onUpdated(Iterable<CacheEntryEvent<?, ?>> events) {
    events.forEach(event -> pass(event, EventType.UPDATED, event.getOldValue(), event.getValue()));
  }

  @Override
  public void onRemoved(Iterable<CacheEntryEvent<?, ?>> events) {
    events.forEach(event -> pass(event, EventType.REMOVED, event.getOldValue(), null));
  }

  @Override
  public void onExpired(Iterable<CacheEntryEvent<?, ?>> events) {
    events.forEach(event -> pass(event, EventType.EXPIRED, event.getOldValue(), null));
  }

  private void pass(
      CacheEntryEvent<?, ?> event, EventType type, @Nullable Object old, @Nullable Object value) {
    try {
      listener.onEvent(new Event(type, event.getKey(), old, value));
    } catch (RuntimeException e) {
      Log.warn(
          event.getSource().getName(), "listener " + listener.getClass().getName() + " threw", e);
    }
  }

  @Override
  public void close() throws IOException {
    if (listener instanceof Closeable closeable) {
      closeable.close();
    }
  }
}
