package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import org.jspecify.annotations.Nullable;

/** Drops pins, and does what the last one was holding up: a release, or an eviction. */
public final class Pins<K, V> {
  private final Evictor<K, V> evictor;
  private final Releases<K, V> releases;

  Pins(Evictor<K, V> evictor, Releases<K, V> releases) {
    this.evictor = evictor;
    this.releases = releases;
  }

  /** Drops one pin. The caller holds no lock, since this may run hooks. */
  public void drop(@Nullable Entry<K, V> entry) {
    if (entry == null) {
      return;
    }
    int left = entry.unpin();
    if (Entry.isParkedWithoutPins(left)) {
      evictor.unpark(entry);
    } else if (Entry.isDeadAndCounted(left)) {
      Entry<K, V> parked = releases.forget(entry);
      if (parked != null) {
        evictor.unpark(parked);
      }
    }
  }
}
