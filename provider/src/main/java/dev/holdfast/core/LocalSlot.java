package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import org.jspecify.annotations.Nullable;

/**
 * A write's view of one key in a {@link Core}. With a claim it is the only writer. Without one it
 * is optimistic: it notes what it found, and a change fails if that is no longer so.
 */
public final class LocalSlot<K, V> implements Slot<K, V> {
  private final Segment<K, V> segment;
  final K key;
  final int hash;
  @Nullable Claim<K, V> claim;

  /** The entry in the table, live or not, and the value it had. */
  @Nullable Entry<K, V> found;

  @Nullable V foundValue;
  private boolean live;
  private boolean unclaimed;
  private @Nullable Entry<K, V> written;

  LocalSlot(Segment<K, V> segment, K key, int hash) {
    this.segment = segment;
    this.key = key;
    this.hash = hash;
    observe(segment.table.find(key, hash));
  }

  LocalSlot(Segment<K, V> segment, Claim<K, V> claim) {
    this.segment = segment;
    this.key = claim.key;
    this.hash = claim.hash;
    hold(claim);
  }

  private void hold(Claim<K, V> granted) {
    claim = granted;
    unclaimed = false;
    Headroom.enter(segment.core.counters);
    try {
      observe(granted.found);
    } catch (Throwable clockFailure) {
      close();
      throw clockFailure;
    }
  }

  private void observe(@Nullable Entry<K, V> entry) {
    found = entry;
    live = entry != null;
    if (entry instanceof TimedEntry<K, V> timed && !segment.core.deadlines.isLive(timed)) {
      if (segment.core.lapse(timed) && claim != null) {
        claim.announceExpiry();
      }
      live = !timed.hasLapsed();
    }
    foundValue = entry == null ? null : entry.value();
  }

  @Override
  public @Nullable V value() {
    return live ? foundValue : null;
  }

  /** Returns whether the slot found this very entry, unexpired. */
  public boolean holds(Entry<K, V> entry) {
    return live && found == entry;
  }

  @Override
  public boolean store(Draft<K, V> draft, long ttl) {
    Deadlines deadlines = segment.core.deadlines;
    Entry<K, V> old = live ? found : null;
    boolean keepsDeadline = ttl == UNCHANGED && old != null;
    long deadline = keepsDeadline ? requireNonNull(old).deadline() : deadlines.clock.after(ttl);
    if (old != null && overwrite(old, draft, deadline)) {
      written = old;
    } else {
      Entry<K, V> fresh = deadlines.newEntry(draft, hash, deadline, keepsDeadline ? old : null);
      if (claim != null) {
        fresh.pinAgain();
      }
      if (!commit(fresh, draft.loaded())) {
        return false;
      }
      written = fresh;
      if (claim != null) {
        claim.made = fresh;
      }
    }
    if (found != null) {
      segment.policy.onUpdate(written);
    }
    return committed();
  }

  /** The usual update: no lock, no new entry, and nothing to release. */
  private boolean overwrite(Entry<K, V> old, Draft<K, V> draft, long deadline) {
    V oldValue = requireNonNull(foundValue);
    return old.weight() == draft.weight()
        && !draft.loaded()
        && !segment.core.deadlines.needsFullEntry(draft)
        && (oldValue == draft.value() || !segment.core.releases.areExpected())
        && old.overwrite(oldValue, draft.value(), deadline, claim == null ? 0 : 1);
  }

  @Override
  public boolean remove() {
    return commit(null, false) && committed();
  }

  private boolean commit(@Nullable Entry<K, V> fresh, boolean loaded) {
    if (segment.commit(this, fresh, loaded)) {

      return true;
    }
    if (claim == null) {
      segment.awaitKey(key, hash);
    }
    return false;
  }

  private boolean committed() {
    if (claim != null) {
      claim.notifying = true;
    }
    return true;
  }

  @Override
  public void touch(long ttl) {
    if (live && found != null) {
      segment.policy.onHit(found);
      segment.core.renew(found, ttl);
    }
  }

  @Override
  public void discard(V value, RemovalCause cause) {
    Core<K, V> core = segment.core;
    if (core.releases.areExpected() && value != foundValue) {
      Entry<K, V> unstored = core.releases.unstored(key, hash, value, cause, null);
      if (claim == null) {
        core.unpin(unstored);
      } else {
        claim.execute(() -> core.unpin(unstored));
      }
    }
  }

  /** Returns the entry that this claimed slot stored, with a pin for the caller. */
  public Entry<K, V> pinStored() {
    Entry<K, V> entry = requireNonNull(written);
    entry.pinAgain();
    return entry;
  }

  /** Returns the entry that this claimed slot found, pinned; an expired one goes at close. */
  public @Nullable Entry<K, V> pinEvenIfExpired() {
    if (found != null) {
      requireNonNull(claim).reclaims = true;
      found.pinAgain();
    }
    return found;
  }

  @Override
  public void yieldToLoad() {
    Load<K, V> load = segment.claims().loadOn(key, hash);
    if (load != null) {
      close();
      load.await();
      hold(segment.core.awaitClaim(segment, key, hash));
    }
  }

  @Override
  public void unclaim() {
    if (claim != null && !unclaimed) {
      unclaimed = true;
      Headroom.exit(segment.core.counters);
      claim.release();
    }
  }

  @Override
  public void close() {
    Claim<K, V> held = claim;
    if (held != null) {
      unclaim();
      claim = null;
      held.settle();
    }
    segment.core.afterWrite(written);
  }
}
