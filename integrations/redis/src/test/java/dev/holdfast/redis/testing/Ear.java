package dev.holdfast.redis.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;

/** A listener that notes each event as, for example, "UPDATED key old>new". */
public final class Ear
    implements CacheEntryCreatedListener<String, String>,
        CacheEntryUpdatedListener<String, String>,
        CacheEntryRemovedListener<String, String>,
        CacheEntryExpiredListener<String, String> {
  private final List<String> heard = Collections.synchronizedList(new ArrayList<>());

  public static Ear on(Cache<String, String> cache) {
    Ear ear = new Ear();
    cache.registerCacheEntryListener(ear.configuration(true));
    return ear;
  }

  public CacheEntryListenerConfiguration<String, String> configuration(boolean synchronous) {
    return new MutableCacheEntryListenerConfiguration<>(() -> this, null, true, synchronous);
  }

  public List<String> heard() {
    return List.copyOf(heard);
  }

  private void note(Iterable<CacheEntryEvent<? extends String, ? extends String>> events) {
    for (var event : events) {
      heard.add(
          event.getEventType()
              + " "
              + event.getKey()
              + " "
              + event.getOldValue()
              + ">"
              + event.getValue());
    }
  }

  @Override
  public void onCreated(Iterable<CacheEntryEvent<? extends String, ? extends String>> events) {
    note(events);
  }

  @Override
  public void onUpdated(Iterable<CacheEntryEvent<? extends String, ? extends String>> events) {
    note(events);
  }

  @Override
  public void onRemoved(Iterable<CacheEntryEvent<? extends String, ? extends String>> events) {
    note(events);
  }

  @Override
  public void onExpired(Iterable<CacheEntryEvent<? extends String, ? extends String>> events) {
    note(events);
  }
}
