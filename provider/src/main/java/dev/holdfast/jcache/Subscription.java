package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.Dialect;
import dev.holdfast.settings.EvictionListener;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One registered listener and its filter. They are closed after the last queued event. */
final class Subscription<K, V> {
  final CacheEntryListenerConfiguration<K, V> configuration;
  final boolean synchronous;
  final boolean takesEvictionsAsRemovals;

  private final Resources resources;
  private final CacheEntryListener<K, V> listener;
  private final @Nullable CacheEntryEventFilter<? super K, ? super V> filter;
  private final Set<EventType> types = new HashSet<>();
  private final @Nullable CacheEntryReleasedListener<K, V> releaseListener;

  /** One for the registration, and one for each event that is queued. */
  private final AtomicInteger uses = new AtomicInteger(1);

  @SuppressWarnings("unchecked") // A listener only takes keys and values in.
  Subscription(
      CacheEntryListenerConfiguration<K, V> configuration, Resources resources, Dialect dialect) {
    this.configuration = configuration;
    this.synchronous = configuration.isSynchronous();
    this.resources = resources;
    this.listener =
        (CacheEntryListener<K, V>)
            resources.create(
                requireNonNull(
                    configuration.getCacheEntryListenerFactory(), "the listener factory is null"),
                "listener");
    try {
      this.filter =
          resources.createIfAny(configuration.getCacheEntryEventFilterFactory(), "filter");
    } catch (RuntimeException | Error e) {
      resources.endRole(listener);
      throw e;
    }
    this.releaseListener =
        listener instanceof CacheEntryReleasedListener<K, V> released ? released : null;
    for (EventType type : EventType.values()) {
      if (listenerType(type).isInstance(listener)) {
        types.add(type);
      }
    }
    this.takesEvictionsAsRemovals =
        dialect == Dialect.CAFFEINE && types.contains(EventType.REMOVED);
  }

  private static Class<?> listenerType(EventType type) {
    return switch (type) {
      case CREATED -> CacheEntryCreatedListener.class;
      case UPDATED -> CacheEntryUpdatedListener.class;
      case REMOVED -> CacheEntryRemovedListener.class;
      case EXPIRED -> CacheEntryExpiredListener.class;
    };
  }

  Set<EventType> types() {
    return types;
  }

  @Nullable CacheEntryReleasedListener<K, V> releaseListener() {
    return releaseListener;
  }

  /** Returns the listener if it takes evictions as events. */
  @Nullable EvictionListener evictionListener() {
    return listener instanceof EvictionListener ofEvictions ? ofEvictions : null;
  }

  boolean hearsReleases() {
    return releaseListener != null || evictionListener() != null || takesEvictionsAsRemovals;
  }

  /** Runs the filter and the listener on an event of one of its {@link #types}. */
  void deliver(Event<K, V> event) {
    if (filter != null && !filter.evaluate(event)) {
      return;
    }
    List<CacheEntryEvent<? extends K, ? extends V>> events = List.of(event);
    switch (event.getEventType()) {
      case CREATED -> ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
      case UPDATED -> ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
      case REMOVED -> ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
      case EXPIRED -> ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
    }
  }

  /** Returns false if the listener has been deregistered and closed. */
  boolean beginUse() {
    return uses.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  void endUse() {
    if (uses.decrementAndGet() == 0) {
      resources.endRole(listener);
      resources.endRole(filter);
    }
  }

  @Override
  public String toString() {
    return listener.getClass().getName();
  }
}
