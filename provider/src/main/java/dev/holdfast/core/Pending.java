package dev.holdfast.core;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Work in progress on one key, for which others can wait: a {@link Claim} or a {@link Load}. */
abstract class Pending<K> extends Node<K> {
  private static final VarHandle GATE = Fields.handle(MethodHandles.lookup(), "gate", Gate.class);
  private static final VarHandle OWNER =
      Fields.handle(MethodHandles.lookup(), "owner", Thread.class);
  private static final Gate DONE =
      new Gate(new CountDownLatch(0), CompletableFuture.completedFuture(true));

  /** Threads have a latch of their own, so that no future's callback can keep them waiting. */
  private record Gate(CountDownLatch latch, CompletableFuture<Boolean> future) {}

  /** Null until somebody waits or the work is done. */
  private volatile @Nullable Gate gate;

  /** The thread that must move for the work to end, where that is known. */
  volatile @Nullable Thread owner;

  Pending(K key, int hash, @Nullable Thread owner) {
    super(key, hash);
    OWNER.set(this, owner);
  }

  /** Makes this thread the owner if there is none. */
  final boolean adopt() {
    return owner == null && OWNER.compareAndSet(this, (Thread) null, Thread.currentThread());
  }

  final boolean isMine() {
    return owner == Thread.currentThread();
  }

  @SuppressWarnings("ReferenceEquality") // It is a sentinel.
  public final boolean isDone() {
    return gate == DONE;
  }

  /** Runs the action when the work is done, on the thread that ends it. */
  @SuppressWarnings("FutureReturnValueIgnored") // Actions report through futures of their own.
  public final void whenDone(Runnable action) {
    gate().future.thenRun(action);
  }

  final boolean awaitDone(long nanos) throws InterruptedException {
    return gate().latch.await(nanos, TimeUnit.NANOSECONDS);
  }

  /** Wakes the waiters. Calling it again does nothing. */
  final void finish() {
    Gate waited = (Gate) GATE.getAndSet(this, DONE);
    if (waited != null) {
      waited.latch.countDown();
      waited.future.complete(true);
    }
  }

  private Gate gate() {
    if (gate == null) {
      Gate fresh = new Gate(new CountDownLatch(1), new CompletableFuture<>());
      GATE.compareAndSet(this, (Gate) null, fresh);
    }
    return requireNonNull(gate);
  }
}
