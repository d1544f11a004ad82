package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Node;
import dev.holdfast.runtime.Latch;
import dev.holdfast.runtime.Waits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One load of one key, shared by all who miss it. Unlike a {@link Claim} it holds nobody up and
 * pins nothing: a write <em>overtakes</em> it, after which nobody joins it and its value goes to
 * its waiters only.
 *
 * <p>Whoever wins {@link #beginAnswer} must end it with {@link #succeed} or {@link #fail}; to store
 * a value in between, it turns the load into a claim. The load keeps its result pinned until the
 * answerer and each caller who wants a lease has {@linkplain #leave left}.
 */
public final class Load<K, V> extends Node<K> {
  /** How a load ended, for its waiters. */
  public enum Failure {
    /** The source failed; they get the expired value instead, if it may still serve. */
    OF_SOURCE,
    /** The thread that ran it was interrupted; they try again. */
    INTERRUPTED,
    /** They get the failure whatever else there is. */
    FINAL
  }

  /** Opens at the end, and publishes the outcome. */
  public final Latch done = new Latch(() -> this.runner);

  private final LocalStore<K, V> store;
  private final Waits waits;
  private final boolean refresh;

  /** The entry to be reloaded, or the expired one to fall back on. It may be evicted meanwhile. */
  private final @Nullable Entry<K, V> prior;

  /** Keeps the prior value from being released, since the loader may answer with that instance. */
  private final References.@Nullable Count<K, V> priorReference;

  private final AtomicBoolean answered = new AtomicBoolean();
  private final AtomicInteger interested = new AtomicInteger(1);

  /** The thread that the answer must come from, where that is known. */
  volatile @Nullable Thread runner;

  // Written under the segment lock.
  volatile boolean overtaken;
  volatile @Nullable Load<K, V> successor;

  private @Nullable Entry<K, V> result;
  private @Nullable V value;
  private @Nullable Throwable failure;
  private boolean interrupted;

  Load(
      LocalStore<K, V> store,
      Waits waits,
      K key,
      int hash,
      @Nullable Entry<K, V> prior,
      References.@Nullable Count<K, V> priorReference,
      boolean refresh) {
    super(key, hash);
    this.store = store;
    this.waits = waits;
    this.prior = prior;
    this.priorReference = priorReference;
    this.refresh = refresh;
  }

  /** Ends a load that was never in flight with an entry that needs no loading. */
  void present(Entry<K, V> entry) {
    result = entry;
    value = entry.value();
    done.open();
  }

  /** Nobody waits for a refresh, which may have been hanging since long before its entry went. */
  public boolean isRefresh() {
    return refresh;
  }

  /**
   * Returns whether any answer, even none, outdates the key's entry: a refreshed or expired one.
   */
  public boolean outdatesEntry() {
    return refresh || (prior != null && !store.deadlines.isLive(prior));
  }

  public boolean isOvertaken() {
    return overtaken;
  }

  /** Returns the reload that overtook this load and stores the key in its stead, if one did. */
  public @Nullable Load<K, V> successor() {
    return successor;
  }

  /** Says that this thread is, or is no longer, the one that the answer must come from. */
  public void runsHere(boolean here) {
    runner = here ? Thread.currentThread() : null;
  }

  /** Fails if this thread is running the load, and so could never see it end. */
  public void checkNotMine() {
    if (runner == Thread.currentThread() && !done.isOpen()) {
      throw waits.ownKey();
    }
  }

  /** Returns true to the first caller only. Closing the cache is one such caller. */
  public boolean beginAnswer() {
    return answered.compareAndSet(false, true);
  }

  /**
   * Turns the load into a claim on its key. Returns null if it has been overtaken, or if another
   * thread has the key and cannot be waited for; leaving a value unstored is always safe.
   */
  public @Nullable LocalSlot<K, V> claim() {
    Claim<K, V> claim;
    try {
      claim = store.claims.claim(key, hash, this);
    } catch (RuntimeException interruptedOrCycle) {
      return null;
    }
    return slotFor(claim);
  }

  /** Like {@link #claim} without a wait. If it returns null, {@link #isOvertaken} tells why. */
  public @Nullable LocalSlot<K, V> tryClaim() {
    Claim<K, V> claim = store.claims.tryClaim(key, hash, this);
    return claim == null ? null : slotFor(claim);
  }

  /** Returns the slot, or closes it and returns null if the load was overtaken before it. */
  private @Nullable LocalSlot<K, V> slotFor(Claim<K, V> claim) {
    LocalSlot<K, V> slot = new LocalSlot<>(store, key, claim, /* looksUp= */ false);
    if (claim.overtaken) {
      slot.close();
      return null;
    }
    return slot;
  }

  /** Gives up storing the value, which will go to the waiters only. */
  public void forgo() {
    Segment<K, V> segment = store.segments.lock(hash);
    try {
      segment.inFlight().overtake(this);
    } finally {
      segment.unlock();
    }
  }

  /** Returns a pinned entry that holds a value that is not stored, to be released with the pin. */
  public Entry<K, V> unstored(V value, RemovalCause cause) {
    return store.unstored(key, hash, value, cause);
  }

  /** Ends the load with a pinned entry, taking over the pin, or with nothing. */
  public void succeed(@Nullable Entry<K, V> pinned) {
    result = pinned;
    end();
  }

  public void fail(Throwable cause, Failure kind) {
    failure = cause;
    interrupted = kind == Failure.INTERRUPTED;
    try {
      if (kind != Failure.FINAL
          && prior != null
          && !overtaken
          && store.deadlines.isInGrace(prior)
          && prior.tryPin()) {
        result = prior;
      }
    } finally {
      end();
    }
  }

  private void end() {
    value = result == null ? null : result.value();
    List<Runnable> hooks = new ArrayList<>();
    try {
      forget(hooks::add);
    } finally {
      done.open();
      hooks.forEach(Runnable::run);
      leave();
    }
  }

  private void forget(Executor choreRunner) {
    Segment<K, V> segment = store.segments.lock(hash);
    try {
      segment.inFlight().remove(this);
      if (priorReference != null) {
        store.releases.endLoad(segment, priorReference);
      }
    } finally {
      segment.unlock(choreRunner);
    }
  }

  /** Waits for the end; an interrupt is kept, and reported as a failure. */
  public void await() {
    waits.await(done);
  }

  /** Waits for the end, and returns true, or until the time is up. */
  public boolean await(long nanos) throws InterruptedException {
    return waits.await(done, nanos);
  }

  /** After the end, returns the entry that was loaded, or that stands in after a failure. */
  public @Nullable Entry<K, V> result() {
    return result;
  }

  /** Returns the result's value as it was at the end, whatever has been written over it since. */
  public @Nullable V value() {
    return value;
  }

  /** After the end, returns what the load failed with. */
  public @Nullable Throwable failure() {
    return failure;
  }

  boolean wasInterrupted() {
    return interrupted;
  }

  /** Adds a pin to the result, for a caller who joined wanting a lease and has not left. */
  public void pinResult() {
    requireNonNull(result).pin();
  }

  void enter() {
    interested.incrementAndGet();
  }

  void leave() {
    if (interested.decrementAndGet() == 0) {
      store.pins.drop(result);
    }
  }
}
