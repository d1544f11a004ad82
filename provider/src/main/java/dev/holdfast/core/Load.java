package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RemovalCause;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One load of one key, shared by all who miss it. Unlike a {@link Claim} it holds nobody up: a
 * write <em>overtakes</em> it, after which nobody joins it and its value goes to its waiters only.
 *
 * <p>Whoever wins {@link #beginAnswer} must end it with {@link #succeed} or {@link #fail}; to store
 * a value in between, it turns the load into a claim. The load keeps its result pinned until the
 * answerer and each caller who wants a lease has {@linkplain #leave left}.
 */
public final class Load<K, V> extends Pending<K> {
  private final Segment<K, V> segment;

  /** The entry to be refreshed, or the expired one to fall back on; pinned until the answer. */
  private final @Nullable Entry<K, V> prior;

  private final boolean refresh;
  private final AtomicBoolean answered = new AtomicBoolean();
  private final AtomicInteger interested = new AtomicInteger(1);

  /** Written under the segment lock. */
  volatile boolean overtaken;

  /** Published by {@link #finish}. */
  private @Nullable Entry<K, V> result;

  private @Nullable V value;
  private @Nullable Throwable failure;

  /**
   * A caller's part in a load.
   *
   * @param leads whether this caller began the load, and so must answer it
   */
  public record Share<K, V>(Load<K, V> load, boolean leads) {}

  Load(Segment<K, V> segment, K key, int hash, @Nullable Entry<K, V> prior, boolean refresh) {
    super(key, hash, Thread.currentThread());
    this.segment = segment;
    this.prior = prior;
    this.refresh = refresh;
  }

  static <K, V> Load<K, V> ended(Segment<K, V> segment, Entry<K, V> entry) {
    Load<K, V> load = new Load<>(segment, entry.key, entry.hash, null, false);
    load.result = entry;
    load.value = entry.value();
    load.finish();
    return load;
  }

  public K key() {
    return key;
  }

  /** Returns whether the load began in the background, so that it may have no waiter. */
  public boolean isRefresh() {
    return refresh;
  }

  /**
   * Returns whether any answer, even none, outdates the key's entry: a refreshed or expired one.
   */
  public boolean outdatesEntry() {
    return refresh || (prior != null && !segment.core.deadlines.isLive(prior));
  }

  /** Says that this thread is, or is no longer, the one that the answer must come from. */
  public void runsHere(boolean here) {
    owner = here ? Thread.currentThread() : null;
  }

  /** Fails if this thread is running the load, and so could never see it end. */
  public void checkNotMine() {
    if (isMine() && !isDone()) {
      throw segment.core.failure(Waits.OWN_KEY, null);
    }
  }

  /** Returns true to the first caller only. Closing the cache is one such caller. */
  public boolean beginAnswer() {
    return answered.compareAndSet(false, true);
  }

  /** Returns whether {@link #claim} would probably have to wait. */
  public boolean isKeyClaimed() {
    return segment.claimOn(key, hash) != null;
  }

  /** Runs the answer now, or on a worker later if it would have to wait for another thread. */
  public void whenClaimable(Runnable answer) {
    Claim<K, V> claim = segment.claimOn(key, hash);
    if (claim == null || claim.isMine() || overtaken) {
      answer.run();
    } else {
      claim.whenDone(() -> segment.core.workers.execute(answer));
    }
  }

  /**
   * Turns the load into a claim on its key. Returns null if it has been overtaken, or if another
   * thread has the key and cannot be waited for; leaving a value unstored is always safe.
   */
  public @Nullable LocalSlot<K, V> claim() {
    while (!overtaken) {
      Claim<K, V> claim = segment.claims().tryClaimFor(this);
      if (claim != null) {
        return new LocalSlot<>(segment, claim);
      }
      try {
        segment.awaitKey(key, hash);
      } catch (RuntimeException interruptedOrCycle) {
        break;
      }
    }
    return null;
  }

  /** Returns a pinned entry that holds a value that is not stored, to be released with the pin. */
  public Entry<K, V> unstored(V value, RemovalCause cause) {
    return segment.core.releases.unstored(key, hash, value, cause, prior);
  }

  /** Ends the load with a pinned entry, taking over the pin, or with nothing. */
  public void succeed(@Nullable Entry<K, V> pinned) {
    result = pinned;
    end();
  }

  /** Ends the load with a failure. Waiters get the expired entry instead, if it may still serve. */
  public void fail(Throwable cause, boolean serveStale) {
    failure = cause;
    try {
      if (serveStale && prior != null && !overtaken && mayServe(prior) && prior.tryPin()) {
        result = prior;
      }
    } finally {
      end();
    }
  }

  private boolean mayServe(Entry<K, V> stale) {
    Deadlines deadlines = segment.core.deadlines;
    return deadlines.clock.isAhead(deadlines.reclaimAt(stale));
  }

  private void end() {
    value = result == null ? null : result.value();
    try {
      segment.claims().remove(this);
    } finally {
      finish();
      segment.core.unpin(prior);
      leave();
    }
  }

  /** Waits for the end; an interrupt is kept, and reported as a failure. */
  public void await() {
    Waits.await(this, segment.core);
  }

  /** Waits for the end, and returns true, or until the time is up. */
  public boolean await(long nanos) throws InterruptedException {
    return Waits.await(this, segment.core, nanos);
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

  /** Adds a pin to the result, for a caller who joined wanting a lease and has not left. */
  public void pinResult() {
    requireNonNull(result).pinAgain();
  }

  void enter() {
    interested.incrementAndGet();
  }

  /** Called once by each caller who joined wanting a lease, whether or not it saw the end. */
  public void leave() {
    if (interested.decrementAndGet() == 0) {
      segment.core.unpin(result);
    }
  }
}
