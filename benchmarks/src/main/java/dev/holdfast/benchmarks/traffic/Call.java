package dev.holdfast.benchmarks.traffic;

import javax.cache.Cache;
import javax.cache.processor.MutableEntry;

/** What an application does with one key. */
enum Call {
  PUT("put"),
  GET("get"),
  GET_ELSE_PUT("get, else put"),
  CONTAINS_KEY("containsKey"),
  REMOVE("remove"),
  GET_AND_REMOVE("getAndRemove"),
  REPLACE("replace"),
  /** Adds one to a counter, which starts at one. */
  INVOKE("invoke");

  private final String title;

  Call(String title) {
    this.title = title;
  }

  String title() {
    return title;
  }

  /** Returns whether the call found the key; a put does not say. */
  boolean on(Cache<Long, Long> cache, Long key) {
    return switch (this) {
      case PUT -> put(cache, key);
      case GET -> cache.get(key) != null;
      case GET_ELSE_PUT -> cache.get(key) != null || put(cache, key);
      case CONTAINS_KEY -> cache.containsKey(key);
      case REMOVE -> cache.remove(key);
      case GET_AND_REMOVE -> cache.getAndRemove(key) != null;
      case REPLACE -> cache.replace(key, key);
      case INVOKE -> cache.invoke(key, Call::increment);
    };
  }

  /** Returns whether exact LRU has the key. All but {@code containsKey} count as a use. */
  boolean on(ExactLru lru, Long key) {
    return switch (this) {
      case PUT, GET_ELSE_PUT, INVOKE -> lru.put(key);
      case GET, REPLACE -> lru.use(key);
      case CONTAINS_KEY -> lru.contains(key);
      case REMOVE, GET_AND_REMOVE -> lru.remove(key);
    };
  }

  boolean removes() {
    return this == REMOVE || this == GET_AND_REMOVE;
  }

  private static boolean put(Cache<Long, Long> cache, Long key) {
    cache.put(key, key);
    return false;
  }

  private static boolean increment(MutableEntry<Long, Long> counter, Object... unused) {
    boolean found = counter.exists();
    counter.setValue(found ? counter.getValue() + 1 : 1);
    return found;
  }
}
