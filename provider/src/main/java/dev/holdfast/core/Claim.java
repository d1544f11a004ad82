package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The sole right to write one key, held while user code runs. It pins the key's entry, so that the
 * entry is neither evicted, released nor overwritten in place meanwhile.
 *
 * <p>Expiry claims a key too, to put its announcement in order with the key's other events. Such a
 * claim starts with no owner, and is run by a worker or by the first thread that wants the key.
 *
 * <p>As an executor, a claim puts chores off until its release, so that release hooks never meet a
 * key that their own thread has claimed.
 */
final class Claim<K, V> extends Pending<K> implements Executor {
  private final Segment<K, V> segment;

  /** The entry that was in the table, live or not, when the key was claimed. */
  final @Nullable Entry<K, V> found;

  /** Set by a bulk removal, after which no loaded value is stored. Guarded by the segment lock. */
  boolean overtaken;

  // The rest belongs to the owner.

  /** The entry that the owner made, pinned like the one it found. */
  @Nullable Entry<K, V> made;

  /** Whether listeners are running, who may read the key even if that takes a load. */
  boolean notifying;

  /** Whether an expired entry is to go at release, whatever its grace period. */
  boolean reclaims;

  private @Nullable List<Runnable> chores;

  Claim(
      Segment<K, V> segment, K key, int hash, @Nullable Entry<K, V> found, @Nullable Thread owner) {
    super(key, hash, owner);
    this.segment = segment;
    this.found = found;
  }

  /** Waits for the claim's release, doing its work if nobody has started on it. */
  void awaitRelease() {
    runIfOwnerless();
    Waits.await(this, segment.core);
  }

  void runIfOwnerless() {
    if (adopt()) {
      Headroom.enter(segment.core.counters);
      try {
        announceExpiry();
      } finally {
        Headroom.exit(segment.core.counters);
        release();
        settle();
      }
    }
  }

  void announceExpiry() {
    Entry<K, V> expired = requireNonNull(found);
    notifying = true;
    segment.core.owner.expired(expired.key, expired.value());
    notifying = false;
  }

  @Override
  public void execute(Runnable chore) {
    if (chores == null) {
      chores = new ArrayList<>();
    }
    chores.add(chore);
  }

  /** Gives up the key. */
  void release() {
    segment.lock();
    try {
      segment.claims().remove(this);
      if (found != null) {
        segment.expirer.reclaimIfLapsed(found, reclaims);
      }
    } finally {
      segment.unlock(this);
      finish();
    }
  }

  /** After the release, drops the pins and does the chores, either of which may run hooks. */
  void settle() {
    segment.core.unpin(found);
    segment.core.unpin(made);
    if (chores != null) {
      chores.forEach(Runnable::run);
    }
  }
}
