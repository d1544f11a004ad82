package dev.holdfast.behaviour;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.EveryEvent;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.EventType;

/** A listener for all four kinds of event. It runs its hook and then notes the event. */
class Recorder<K, V> implements EveryEvent<K, V> {
  /** A key's change; null stands for absent. */
  record Heard(EventType type, Object key, Object before, Object after) {}

  final Queue<Heard> heard = new ConcurrentLinkedQueue<>();
  volatile Consumer<CacheEntryEvent<? extends K, ? extends V>> hook = event -> {};

  final HoldfastConfiguration<K, V> listening(HoldfastConfiguration<K, V> configuration) {
    return listening(configuration, true);
  }

  final HoldfastConfiguration<K, V> listening(
      HoldfastConfiguration<K, V> configuration, boolean synchronous) {
    return configuration.addCacheEntryListenerConfiguration(registration(synchronous));
  }

  final MutableCacheEntryListenerConfiguration<K, V> registration(boolean synchronous) {
    return new MutableCacheEntryListenerConfiguration<>(() -> this, null, true, synchronous);
  }

  final List<EventType> types() {
    return heard.stream().map(Heard::type).toList();
  }

  @Override
  public void hear(CacheEntryEvent<? extends K, ? extends V> event) {
    hook.accept(event);
    EventType type = event.getEventType();
    boolean gone = type == EventType.REMOVED || type == EventType.EXPIRED;
    heard.add(new Heard(type, event.getKey(), event.getOldValue(), gone ? null : event.getValue()));
  }
}
