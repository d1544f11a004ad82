package dev.holdfast.store;

import dev.holdfast.RemovalCause;
import org.jspecify.annotations.Nullable;

/** One key, for the length of one write. It takes one change at most, and belongs to one thread. */
public interface Slot<K, V> extends AutoCloseable {
  /** In place of a time to live: keep the deadline as it is. */
  long UNCHANGED = -1;

  /** Returns the stored value that the slot found, or null if it was absent or expired. */
  @Nullable V value();

  /** Throws if {@link #store} could not take the draft, so that no writer is told of it first. */
  default void prepare(Draft<K, V> draft) {}

  /**
   * Says that a writer may now change the source, so that the value could be stale if this process
   * were killed before the slot closes.
   */
  default void expectWriter() {}

  /**
   * Stores a value, with a time to live in nanoseconds, {@link Long#MAX_VALUE} for ever, or {@link
   * #UNCHANGED}.
   *
   * @return false if nothing was stored: the slot is unclaimed and its key has changed, or the
   *     draft is a load that has been overtaken
   */
  boolean store(Draft<K, V> draft, long ttl);

  /** Removes whatever is there; returns false if the slot is unclaimed and its key has changed. */
  boolean remove();

  /**
   * After a change has been refused, returns whether that was for another thread's claim. The write
   * should then claim the key too, and so wait its turn.
   */
  default boolean metClaim() {
    return false;
  }

  /**
   * After a change has been accepted, returns whether the store could not take it, and has seen to
   * it instead that the old value is not served.
   */
  default boolean wasBypassed() {
    return false;
  }

  /** Counts a read of the value, and gives it a new time to live unless that is unchanged. */
  void touch(long ttl);

  /** Notes that the caller looked for a value and found none, before it stores one. */
  default void noteMiss() {}

  /** Notes that a write's outcome depends on what it found, so that keeping entries has a worth. */
  default void noteLook() {}

  /** Releases a value that the cache accepted and will not store. */
  void discard(V value, RemovalCause cause);

  /**
   * If a load of the key is in flight, gives up the claim until it has ended and claims the key
   * again, after which the slot may hold another value. If this throws, the slot is closed.
   */
  void yieldToLoad();

  /** Gives up the claim ahead of {@link #close}, for a slot whose closing may run user code. */
  default void unclaim() {
    close();
  }

  /** Ends the write. Closing twice is harmless. */
  @Override
  void close();
}
