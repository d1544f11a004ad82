package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One caller's part in the load of a key. A caller who finds the key claimed is seated by the
 * claim's holder as it leaves, so it waits for one write at most, however many are in line.
 */
public final class Seat<K, V> implements AutoCloseable {
  /** What a caller has come for. */
  public enum Want {
    /** The key's value, loaded if it is absent. */
    VALUE,
    /** The same, pinned for a lease. */
    LEASE,
    /** A value that is read from the source from now on, whatever the cache holds. */
    RELOAD
  }

  final K key;
  final int hash;
  public final Want want;

  /** The thread that will run the load if this caller leads it, where that is known. */
  final @Nullable Thread thread;

  // Written under the segment lock, and published by it or by the latch.
  @Nullable Load<K, V> load;
  boolean leads;
  boolean withdrawn;
  @Nullable Throwable refusal;

  Seat(K key, int hash, Want want, @Nullable Thread thread) {
    this.key = key;
    this.hash = hash;
    this.want = want;
    this.thread = thread;
  }

  public Load<K, V> load() {
    return requireNonNull(load);
  }

  /** Returns whether this caller began the load, and so must answer it. */
  public boolean leads() {
    return leads;
  }

  /** Says that the load which this caller began needs no answer from it after all. */
  public void stepDown() {
    leads = false;
  }

  /** After the load's end, returns whether this caller should start over rather than fail too. */
  public boolean mustRetry() {
    return !leads && load().wasInterrupted();
  }

  /** Called once by a seated caller, whether or not it saw the end. */
  @Override
  public void close() {
    if (want == Want.LEASE) {
      load().leave();
    }
  }
}
