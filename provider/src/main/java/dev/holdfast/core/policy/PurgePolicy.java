package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Empties a full segment whole, and keeps no books on reads. */
public final class PurgePolicy<K, V> implements Policy<K, V> {
  private final EntryQueue<K, V> entries = new EntryQueue<>(1);

  @Override
  public void onHit(Entry<K, V> entry) {}

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    entries.add(entry);
  }

  @Override
  public List<EntryQueue<K, V>> queues() {
    return List.of(entries);
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return entries;
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    return entries.oldest();
  }

  @Override
  public double shrinkRatio() {
    return 1;
  }
}
