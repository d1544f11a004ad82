package dev.holdfast.tiers;

/** What a cache's tiers hold; get it with {@code cache.unwrap(Tiers.class)}. No method scans. */
public interface Tiers {
  /** Returns the number of entries of which the heap has, or lately had, a copy. */
  long heapEntries();

  /** Returns the memory outside the heap that the cache has taken. */
  long offHeapBytes();

  /** Returns the length of the cache's files of entries. */
  long diskBytes();
}
