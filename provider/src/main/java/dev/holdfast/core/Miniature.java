package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.policy.Policy;
import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A cache of hashes under the real cache's policy. Given a sample of the keys and that fraction of
 * a size, it misses much as a cache of that size would. Its {@link Forecast}'s lock guards it.
 */
final class Miniature {
  private static final Object NOTHING = new Object();
  private static final Keys<Object> BY_HASH = new Keys<>(1, null, null);

  private final Table<Object, Ghost> table = new Table<>(BY_HASH, 0);
  private final Policy<Object, Object> policy;
  private final Clock clock;
  private long capacity = 1;
  private long weight;

  private static final class Ghost extends Entry<Object, Object> {
    private final long fullWeight;
    long expiry;

    Ghost(Entry<?, ?> real) {
      super(NOTHING, real.hash, NOTHING, 0);
      fullWeight = real.weight();
      expiry = real.deadline();
    }

    @Override
    public long weight() {
      return fullWeight;
    }
  }

  Miniature(Sizing sizing, Clock clock) {
    this.policy = sizing.newPolicy(new SegmentLock());
    this.clock = clock;
  }

  long weight() {
    return weight;
  }

  /** Reads a key that the real cache has, and takes it in if it misses, as the caller would. */
  boolean read(Entry<?, ?> real) {
    Ghost ghost = table.find(NOTHING, real.hash);
    if (ghost == null) {
      policy.onMiss(real.hash);
      add(real);
      return false;
    }
    ghost.expiry = real.deadline();
    policy.onHit(ghost);
    return true;
  }

  /** Reads a key that the real cache has missed. */
  boolean read(int hash) {
    Ghost ghost = table.find(NOTHING, hash);
    if (ghost != null && (ghost.expiry == Clock.NEVER || clock.isAhead(ghost.expiry))) {
      policy.onHit(ghost);
      return true;
    }
    remove(ghost);
    policy.onMiss(hash);
    return false;
  }

  /** A write that follows the real cache's miss would not have been made after a hit here. */
  void write(Entry<?, ?> real, boolean afterMiss) {
    Ghost ghost = table.find(NOTHING, real.hash);
    if (ghost == null || real.weight() == 0) {
      remove(ghost);
      add(real);
    } else if (!afterMiss) {
      if (ghost.weight() != real.weight()) {
        ghost = replace(ghost, new Ghost(real));
      }
      ghost.expiry = real.deadline();
      policy.onUpdate(ghost);
      makeRoom(0);
    }
  }

  private Ghost replace(Ghost old, Ghost fresh) {
    policy.queueOf(old).replace(old, fresh);
    table.remove(old);
    table.add(fresh);
    weight += fresh.weight() - old.weight();
    return fresh;
  }

  void remove(int hash) {
    remove(table.find(NOTHING, hash));
  }

  /** Takes a new capacity, and drops the keys that have left the sample. */
  void resize(long newCapacity, @Nullable IntPredicate stays) {
    if (stays != null) {
      List<Ghost> all = new ArrayList<>();
      table.forEach(all::add);
      all.stream().filter(ghost -> !stays.test(ghost.hash)).forEach(this::remove);
    }
    capacity = Math.max(1, newCapacity);
    makeRoom(0);
    table.shrink();
    policy.shrink();
  }

  private void add(Entry<?, ?> real) {
    if (real.weight() > 0 && real.weight() <= capacity) {
      makeRoom(real.weight());
      Ghost ghost = new Ghost(real);
      weight += ghost.weight();
      policy.add(ghost, capacity);
      table.add(ghost);
    }
  }

  private void makeRoom(long incoming) {
    if (weight <= capacity - incoming) {
      return;
    }
    long goal =
        Math.min(capacity - incoming, (long) ((double) weight * (1 - policy.shrinkRatio())));
    while (weight > goal && policy.victim(capacity) instanceof Ghost victim) {
      policy.onEviction(victim);
      remove(victim);
    }
  }

  private void remove(@Nullable Ghost ghost) {
    if (ghost != null) {
      policy.queueOf(ghost).remove(ghost);
      table.remove(ghost);
      weight -= ghost.weight();
    }
  }
}
