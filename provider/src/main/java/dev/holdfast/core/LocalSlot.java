package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.TimedEntry;
import dev.holdfast.runtime.Nesting;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A write's view of one key in a {@link LocalStore}. With a claim it is the only writer. Without
 * one it is optimistic: it notes what it found, and a change fails if that is no longer so.
 *
 * <p>As an executor, a claimed slot puts chores off until it closes, so that hooks never meet a key
 * that their own thread has claimed.
 */
public final class LocalSlot<K, V> implements Slot<K, V>, Executor {
  private final LocalStore<K, V> store;
  private final K key;
  private final int hash;

  /** Whether it is a miss, for the policy, if the key is absent and stays so. */
  private final boolean looksUp;

  /** Null once the claim is given up, as in a slot that never had one. */
  private @Nullable Claim<K, V> claim;

  /** Whether the slot has had a claim since it last closed, and so pins what it found and made. */
  private boolean pins;

  /** The entry in the table, live or not, and the value it had. */
  private @Nullable Entry<K, V> found;

  private @Nullable V foundValue;
  private boolean live;
  private @Nullable Entry<K, V> written;
  private boolean metClaim;
  private boolean reclaims;
  private boolean closed;
  private @Nullable List<Runnable> chores;

  /** Makes an optimistic slot. */
  LocalSlot(LocalStore<K, V> store, K key, int hash, @Nullable Entry<K, V> found) {
    this.store = store;
    this.key = key;
    this.hash = hash;
    this.looksUp = true;
    observe(found);
  }

  /** Makes a slot that takes over a claim. */
  LocalSlot(LocalStore<K, V> store, K key, Claim<K, V> claim, boolean looksUp) {
    this.store = store;
    this.key = key;
    this.hash = claim.hash;
    this.looksUp = looksUp;
    hold(claim);
  }

  private void hold(Claim<K, V> granted) {
    claim = granted;
    found = granted.found;
    pins = true;
    closed = false;
    Nesting.enter();
    try {
      Entry<K, V> unannounced = granted.unannounced;
      if (unannounced != null) {
        granted.unannounced = null;
        execute(() -> store.pins.drop(unannounced));
        announceExpiry(unannounced);
      }
      observe(found);
    } catch (Throwable clockFailure) {
      close();
      throw clockFailure;
    }
  }

  private void observe(@Nullable Entry<K, V> entry) {
    found = entry;
    live = entry != null;
    if (entry != null && !store.deadlines.isLive(entry)) {
      if (store.expirer.lapse((TimedEntry<K, V>) entry) && claim != null) {
        announceExpiry(entry);
      }
      live = !entry.hasLapsed();
    }
    foundValue = entry == null ? null : entry.value();
  }

  private void announceExpiry(Entry<K, V> expired) {
    announce(() -> store.audience.expired(expired.key, expired.value()));
  }

  /** Under the claim and before any change, runs listeners, who may read the key. */
  public void announce(Runnable listeners) {
    Claim<K, V> held = requireNonNull(claim);
    held.notifying = true;
    listeners.run();
    held.notifying = false;
  }

  @Override
  public @Nullable V value() {
    return live ? foundValue : null;
  }

  /** Returns whether the slot found this very entry, unexpired. */
  public boolean holds(Entry<K, V> entry) {
    return live && found == entry;
  }

  /** Returns whether a loaded value must not be stored under this slot's claim. */
  public boolean isOvertaken() {
    return claim != null && claim.overtaken;
  }

  @Override
  public boolean store(Draft<K, V> draft, long ttl) {
    Deadlines deadlines = store.deadlines;
    Entry<K, V> old = live ? found : null;
    boolean keepsDeadline = ttl == UNCHANGED && old != null;
    long deadline = keepsDeadline ? requireNonNull(old).deadline() : deadlines.clock.after(ttl);
    if (old != null && overwrite(old, draft, deadline)) {
      written = old;
    } else {
      Entry<K, V> fresh = deadlines.newEntry(draft, hash, deadline, keepsDeadline ? old : null);
      if (pins) {
        fresh.pin();
      }
      if (!commit(fresh, draft.loaded())) {
        return false;
      }
      written = fresh;
    }
    if (found != null) {
      store.segments.noteUpdate(written);
    }
    return committed();
  }

  /** A loaded value must see under the lock that it has not been overtaken. */
  private boolean overwrite(Entry<K, V> old, Draft<K, V> draft, long deadline) {
    return !draft.loaded()
        && !store.deadlines.needsFullEntry(draft)
        && store.commits.overwrite(
            old, requireNonNull(foundValue), draft.value(), draft.weight(), deadline, pins ? 1 : 0);
  }

  @Override
  public boolean remove() {
    return commit(null, false) && committed();
  }

  private boolean commit(@Nullable Entry<K, V> fresh, boolean loaded) {
    Commits.Result result =
        store.commits.commit(key, hash, found, foundValue, fresh, claim, loaded, this);
    metClaim = result == Commits.Result.CLAIMED;
    return result == Commits.Result.DONE;
  }

  private boolean committed() {
    if (claim != null) {
      claim.notifying = true;
    }
    return true;
  }

  @Override
  public boolean metClaim() {
    return metClaim;
  }

  @Override
  public void touch(long ttl) {
    if (live && found != null) {
      store.segments.noteHit(found);
      store.renew(found, ttl, /* evenIfDue= */ claim != null);
    }
  }

  @Override
  public void noteMiss() {
    store.segments.noteMiss(hash);
  }

  @Override
  public void noteLook() {
    if (live && found != null) {
      store.segments.forecast.hit(found);
    } else {
      store.segments.forecast.miss(hash);
    }
  }

  @Override
  public void discard(V value, RemovalCause cause) {
    if (store.releases.areExpected() && value != foundValue) {
      Entry<K, V> unstored = store.unstored(key, hash, value, cause);
      execute(() -> store.pins.drop(unstored));
    }
  }

  /** Returns the entry that this claimed slot stored, with a pin for the caller. */
  public Entry<K, V> pinStored() {
    Entry<K, V> entry = requireNonNull(written);
    entry.pin();
    return entry;
  }

  /** Returns the entry that this claimed slot found, pinned; an expired one goes at close. */
  public @Nullable Entry<K, V> pinEvenIfExpired() {
    if (found != null) {
      reclaims = true;
      found.pin();
    }
    return found;
  }

  @Override
  public void yieldToLoad() {
    Load<K, V> load = store.joinableLoad(key, hash);
    if (load != null) {
      close();
      load.await();
      hold(store.claims.claim(key, hash, null));
    }
  }

  @Override
  public void execute(Runnable chore) {
    if (!pins) {
      chore.run();
      return;
    }
    if (chores == null) {
      chores = new ArrayList<>();
    }
    chores.add(chore);
  }

  @Override
  public void unclaim() {
    Claim<K, V> held = claim;
    if (held != null) {
      claim = null;
      Nesting.exit();
      if (!store.lightClaims.tryUnclaim(held)) {
        store.claims.unclaim(held, reclaims, this);
      }
    }
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    try {
      unclaim();
    } finally {
      settle();
    }
    if (looksUp && !live && written == null && !metClaim) {
      noteMiss();
    }
    store.afterWrite(written);
  }

  /** Drops the pins and does the chores, either of which may run hooks. */
  private void settle() {
    if (!pins) {
      return;
    }
    pins = false;
    store.pins.drop(found);
    if (written != found) {
      store.pins.drop(written);
    }
    List<Runnable> due = chores;
    chores = null;
    if (due != null) {
      due.forEach(Runnable::run);
    }
  }
}
