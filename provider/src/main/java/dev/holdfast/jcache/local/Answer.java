package dev.holdfast.jcache.local;

import dev.holdfast.jcache.Batch;

/** What a load has come to, ready to be stored and handed to its waiters. */
interface Answer {
  /**
   * Stores it, and leaves the event and the waiters to the batch. It does not throw.
   *
   * @param wait whether to wait if another thread has claimed the key
   * @return false, having done nothing, if that would take a wait which is not allowed
   */
  boolean addTo(Batch batch, boolean wait);

  /** Gives the answer. It throws only what a synchronous listener does. */
  default void give() {
    give(/* wait= */ true);
  }

  default boolean give(boolean wait) {
    Batch batch = new Batch();
    boolean given = addTo(batch, wait);
    batch.finish();
    return given;
  }
}
