package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;

/** Empties a full segment whole, and keeps no books on reads. */
public final class PurgePolicy<K, V> extends OneQueuePolicy<K, V> {
  @Override
  public void onHit(Entry<K, V> entry) {}

  @Override
  public double shrinkRatio() {
    return 1;
  }
}
