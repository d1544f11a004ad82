package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A policy that keeps its entries in one queue, and evicts the oldest. */
abstract class OneQueuePolicy<K, V> implements Policy<K, V> {
  final EntryQueue<K, V> queue = new EntryQueue<>(1);

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    queue.add(entry);
  }

  @Override
  public List<EntryQueue<K, V>> queues() {
    return List.of(queue);
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return queue;
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    return queue.oldest();
  }
}
