package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.RemovalCause;
import dev.holdfast.core.Audience;
import dev.holdfast.core.table.Keys;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Lanes;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.runtime.Workers;
import dev.holdfast.settings.EvictionListener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * A cache's listeners. Events are sent while their key is claimed, which is what keeps one key's
 * events in order; asynchronous ones keep that order in the key's lane.
 */
public final class Listeners<K, V> implements Audience<K, V> {
  private final String cacheName;
  private final RepeatedWarning warning;
  private final Copies copies;
  private final Keys<K> keys;
  private final Backlog backlog;
  private final Workers workers;
  private final Lanes lanes;
  private final List<Subscription<K, V>> subscriptions = new CopyOnWriteArrayList<>();
  private volatile boolean hearsEvents;
  private volatile boolean hearsExpiry;
  private volatile boolean hearsReleases;
  private volatile @Nullable Cache<K, V> source;

  Listeners(String cacheName, Copies copies, Keys<K> keys, Backlog backlog) {
    this.cacheName = cacheName;
    this.warning = new RepeatedWarning(cacheName);
    this.copies = copies;
    this.keys = keys;
    this.backlog = backlog;
    this.workers = backlog.workers;
    this.lanes = new Lanes(backlog);
  }

  void setSource(Cache<K, V> cache) {
    source = cache;
  }

  synchronized void add(Subscription<K, V> subscription) {
    subscriptions.add(subscription);
    review();
  }

  /** Returns the subscription that was removed, whose use the caller ends. */
  synchronized @Nullable Subscription<K, V> remove(
      CacheEntryListenerConfiguration<K, V> configuration) {
    for (Subscription<K, V> subscription : subscriptions) {
      if (subscription.configuration.equals(configuration)) {
        subscriptions.remove(subscription);
        review();
        return subscription;
      }
    }
    return null;
  }

  private void review() {
    hearsEvents = subscriptions.stream().anyMatch(each -> !each.types().isEmpty());
    hearsExpiry = subscriptions.stream().anyMatch(each -> each.types().contains(EventType.EXPIRED));
    hearsReleases = subscriptions.stream().anyMatch(Subscription::hearsReleases);
  }

  /** Returns whether any listener takes JCache events, so that writes must claim their keys. */
  public boolean hearsEvents() {
    return hearsEvents;
  }

  @Override
  public boolean hearsExpiry() {
    return hearsExpiry;
  }

  public boolean hearsReleases() {
    return hearsReleases;
  }

  /** Holds back a writer of the key while asynchronous listeners are far behind with it. */
  void awaitRoom(K key) {
    if (lanes.isAnyCrowded()) {
      lanes.awaitRoom(keys.box(key));
    }
  }

  /** Lets go of all writers that are held back. The cache has closed. */
  void wakeWriters() {
    lanes.wakeAll();
    backlog.admitNext();
  }

  /**
   * Announces a key's change from one stored value to another, either of which may be none. All
   * listeners run before the first synchronous one's failure is thrown.
   */
  public void changed(K key, @Nullable V before, @Nullable V after) {
    if (hearsEvents) {
      sendChange(key, before, after, /* foreign= */ false);
    }
  }

  /** Announces an expiry. Whoever came across it did not cause it, so failures are only logged. */
  @Override
  public void expired(K key, V value) {
    sendExpiry(key, value, /* foreign= */ false);
  }

  /** Like {@link #changed}, for another node's change, which holds back no writer on this one. */
  public void changedElsewhere(K key, @Nullable V before, @Nullable V after) {
    sendChange(key, before, after, /* foreign= */ true);
  }

  /** Like {@link #expired}, for an expiry that a server reports. */
  public void expiredElsewhere(K key, V value) {
    sendExpiry(key, value, /* foreign= */ true);
  }

  /** Runs the task once every listener is through with the key's events so far. */
  public void afterDelivery(K key, Runnable task) {
    lanes.executeForeign(keys.box(key), task);
  }

  /** Runs, in the background, a task that announces other nodes' events. */
  public void announceLater(Runnable task) {
    workers.execute(task);
  }

  private void sendChange(K key, @Nullable V before, @Nullable V after, boolean foreign) {
    if (after != null) {
      send(before == null ? EventType.CREATED : EventType.UPDATED, key, after, before, foreign);
    } else if (before != null) {
      send(EventType.REMOVED, copies.ofKey(key), before, before, foreign);
    }
  }

  private void sendExpiry(K key, V value, boolean foreign) {
    try {
      send(EventType.EXPIRED, key, value, value, foreign);
    } catch (Throwable e) {
      warning.log("a listener failed on an expiry", e);
    }
  }

  private void send(EventType type, K key, V value, @Nullable V oldValue, boolean foreign) {
    Failures failures = new Failures();
    for (Subscription<K, V> subscription : subscriptions) {
      if (subscription.types().contains(type)) {
        Event<K, V> event = new Event<>(requireNonNull(source), type, copies, key, value, oldValue);
        if (subscription.synchronous) {
          failures.run(() -> deliverNow(subscription, event));
        } else if (subscription.beginUse()) {
          Runnable delivery = () -> deliverLater(subscription, event);
          failures.run(
              foreign
                  ? () -> lanes.executeForeign(keys.box(key), delivery)
                  : () -> lanes.execute(keys.box(key), delivery));
        }
      }
    }
    failures.throwFirst();
  }

  private void deliverNow(Subscription<K, V> subscription, Event<K, V> event) {
    try {
      subscription.deliver(event);
    } catch (CacheEntryListenerException e) {
      throw e;
    } catch (Exception e) {
      Interrupts.keep(e);
      throw new CacheEntryListenerException(
          Log.about(cacheName, "the change stands, but listener " + subscription + " threw " + e),
          e);
    }
  }

  private void deliverLater(Subscription<K, V> subscription, Event<K, V> event) {
    try {
      if (!workers.isAbandoned()) {
        subscription.deliver(event);
      }
    } catch (Throwable e) {
      warning.log("asynchronous listener " + subscription + " threw", e);
    } finally {
      subscription.endUse();
    }
  }

  @Override
  public void released(K key, V value, RemovalCause cause) {
    for (Subscription<K, V> subscription : subscriptions) {
      CacheEntryReleasedListener<K, V> listener = subscription.releaseListener();
      if (listener != null) {
        tell(
            subscription,
            "removedFromCache",
            () -> listener.removedFromCache(copies.ofKey(key), copies.of(value), cause));
      }
      if (cause == RemovalCause.EVICTED) {
        sendEviction(subscription, key, value);
      }
    }
  }

  private void sendEviction(Subscription<K, V> subscription, K key, V value) {
    EvictionListener ofEvictions = subscription.evictionListener();
    if ((ofEvictions == null && !subscription.takesEvictionsAsRemovals)
        || !subscription.beginUse()) {
      return;
    }
    Runnable call =
        ofEvictions != null
            ? () -> ofEvictions.onEvicted(copies.ofKey(key), copies.of(value))
            : () ->
                subscription.deliver(
                    new Event<>(
                        requireNonNull(source), EventType.REMOVED, copies, key, value, value));
    Runnable delivery =
        () -> {
          tell(subscription, "an eviction's event", call);
          subscription.endUse();
        };
    if (subscription.synchronous) {
      delivery.run();
    } else {
      lanes.execute(keys.box(key), delivery);
    }
  }

  private void tell(Subscription<K, V> subscription, String what, Runnable call) {
    try {
      call.run();
    } catch (Throwable e) {
      Interrupts.keep(e);
      warning.log(what + " of " + subscription + " threw", e);
    }
  }
}
