package dev.holdfast.store;

/**
 * A value that is copied, weighed and ready to store.
 *
 * @param ownTtl the entry's own time to live in nanoseconds, or {@link Slot#UNCHANGED} for none
 * @param loaded whether it came from a loader, and so loses to a bulk removal that began meanwhile
 */
public record Draft<K, V>(K key, V value, long weight, long ownTtl, boolean loaded) {

  public boolean hasOwnTtl() {
    return ownTtl != Slot.UNCHANGED;
  }
}
