package dev.holdfast.jcache;

import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** An event for one listener. It copies the stored key and values when they are first asked for. */
final class Event<K, V> extends CacheEntryEvent<K, V> {
  private static final long serialVersionUID = 1L;

  private final transient Copies copies;
  private final transient K key;
  private final transient V value;
  private final transient @Nullable V oldValue;
  private transient @Nullable K keyCopy;
  private transient @Nullable V valueCopy;
  private transient @Nullable V oldValueCopy;

  /** For a removal or an expiry, the value and the old value are both the one that went. */
  Event(Cache<K, V> source, EventType type, Copies copies, K key, V value, @Nullable V oldValue) {
    super(source, type);
    this.copies = copies;
    this.key = key;
    this.value = value;
    this.oldValue = oldValue;
  }

  @Override
  public K getKey() {
    if (keyCopy == null) {
      keyCopy = copies.ofKey(key);
    }
    return keyCopy;
  }

  @Override
  public V getValue() {
    if (valueCopy == null) {
      valueCopy = copies.of(value);
    }
    return valueCopy;
  }

  @Override
  public @Nullable V getOldValue() {
    if (oldValueCopy == null && oldValue != null) {
      oldValueCopy = oldValue == value ? getValue() : copies.of(oldValue);
    }
    return oldValueCopy;
  }

  @Override
  public boolean isOldValueAvailable() {
    return oldValue != null;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrap.as(this, type);
  }

  @Override
  public String toString() {
    return getEventType() + " " + key;
  }
}
