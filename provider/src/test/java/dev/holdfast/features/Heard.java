package dev.holdfast.features;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.RemovalCause;
import dev.holdfast.testing.EveryEvent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryListener;

/** Listeners that write down what they hear. */
final class Heard {
  private Heard() {}

  record Release(Object key, Object value, RemovalCause cause) {}

  /** Registers a listener, and returns the live list of the releases that it hears. */
  static <K, V> List<Release> releases(Cache<K, V> cache) {
    List<Release> heard = Collections.synchronizedList(new ArrayList<>());
    onRelease(cache, (key, value, cause) -> heard.add(new Release(key, value, cause)));
    return heard;
  }

  static <K, V> void onRelease(Cache<K, V> cache, CacheEntryReleasedListener<K, V> listener) {
    register(cache, listener);
  }

  /** Registers a listener, and returns the live list of its events, such as "CREATED a". */
  static <K, V> List<String> events(Cache<K, V> cache) {
    List<String> heard = Collections.synchronizedList(new ArrayList<>());
    EveryEvent<K, V> listener = event -> heard.add(event.getEventType() + " " + event.getKey());
    register(cache, listener);
    return heard;
  }

  private static <K, V> void register(Cache<K, V> cache, CacheEntryListener<K, V> listener) {
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, true));
  }
}
