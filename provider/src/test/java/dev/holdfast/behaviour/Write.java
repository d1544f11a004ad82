package dev.holdfast.behaviour;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;

/** Each way in which JCache changes a key and tells the writer and the listeners. */
enum Write {
  PUT,
  GET_AND_PUT,
  PUT_IF_ABSENT,
  PUT_ALL,
  INVOKE_SET,
  INVOKE_ALL_SET,
  REPLACE,
  REPLACE_IF_EQUAL,
  GET_AND_REPLACE,
  REMOVE,
  GET_AND_REMOVE,
  REMOVE_KEYS,
  INVOKE_REMOVE,
  INVOKE_ALL_REMOVE,
  REMOVE_IF_EQUAL,
  REMOVE_ALL,
  ITERATOR_REMOVE;

  static final String CREATING = "dev.holdfast.behaviour.Write#creating";
  static final String UPDATING = "dev.holdfast.behaviour.Write#updating";
  static final String STORING = "dev.holdfast.behaviour.Write#storing";

  static List<Write> those(Predicate<Write> test) {
    return Stream.of(values()).filter(test).toList();
  }

  static List<Write> all() {
    return List.of(values());
  }

  static List<Write> storing() {
    return those(Write::stores);
  }

  static List<Write> creating() {
    return those(write -> write.stores() && !write.needsEntry());
  }

  static List<Write> updating() {
    return those(write -> write.stores() && write != PUT_IF_ABSENT);
  }

  boolean stores() {
    return !name().contains("REMOVE");
  }

  /** Returns whether it does nothing to an absent key. */
  boolean needsEntry() {
    return switch (this) {
      case REPLACE,
          REPLACE_IF_EQUAL,
          GET_AND_REPLACE,
          REMOVE_IF_EQUAL,
          REMOVE_ALL,
          ITERATOR_REMOVE ->
          true;
      default -> false;
    };
  }

  /** Puts the old value, unless that would keep this write from doing anything. */
  <K, V> void prepare(Cache<K, V> cache, K key, V old) {
    if (this != PUT_IF_ABSENT) {
      cache.put(key, old);
    }
  }

  /** Returns what the key holds after this write has changed it, or null for nothing. */
  <V> V leaves(V value) {
    return stores() ? value : null;
  }

  /** Changes the key from "old" to "new", or removes it. */
  void run(Cache<String, String> cache, String key) {
    run(cache, key, "old", "new");
  }

  <K, V> void run(Cache<K, V> cache, K key, V old, V value) {
    EntryProcessor<K, V, Object> processor =
        (entry, arguments) -> {
          if (stores()) {
            entry.setValue(value);
          } else {
            entry.remove();
          }
          return null;
        };
    switch (this) {
      case PUT -> cache.put(key, value);
      case GET_AND_PUT -> cache.getAndPut(key, value);
      case PUT_IF_ABSENT -> cache.putIfAbsent(key, value);
      case PUT_ALL -> cache.putAll(Map.of(key, value));
      case REPLACE -> cache.replace(key, value);
      case REPLACE_IF_EQUAL -> cache.replace(key, old, value);
      case GET_AND_REPLACE -> cache.getAndReplace(key, value);
      case REMOVE -> cache.remove(key);
      case GET_AND_REMOVE -> cache.getAndRemove(key);
      case REMOVE_KEYS -> cache.removeAll(Set.of(key));
      case REMOVE_IF_EQUAL -> cache.remove(key, old);
      case REMOVE_ALL -> cache.removeAll();
      case INVOKE_SET, INVOKE_REMOVE -> cache.invoke(key, processor);
      case INVOKE_ALL_SET, INVOKE_ALL_REMOVE -> resultOf(cache.invokeAll(Set.of(key), processor));
      case ITERATOR_REMOVE -> {
        for (Iterator<Cache.Entry<K, V>> entries = cache.iterator(); entries.hasNext(); ) {
          if (Objects.deepEquals(entries.next().getKey(), key)) {
            entries.remove();
          }
        }
      }
    }
  }

  /** Returns the result of an {@code invokeAll} on one key, or throws the cause of its failure. */
  static <T> T resultOf(Map<?, EntryProcessorResult<T>> results) {
    try {
      return results.isEmpty() ? null : results.values().iterator().next().get();
    } catch (EntryProcessorException e) {
      throw e.getCause() instanceof CacheException cause ? cause : e;
    }
  }
}
