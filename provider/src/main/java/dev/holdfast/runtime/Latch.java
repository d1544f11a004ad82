package dev.holdfast.runtime;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The end of some work on a key, for which threads wait through {@link Waits}. It opens once.
 *
 * <p>A waiter who gives up leaves in constant time. The JDK's latches walk their whole queue for
 * each one, which is quadratic when thousands of requests time out on one key.
 */
public final class Latch {
  private final Supplier<@Nullable Thread> blocker;

  // Written under this.
  private volatile boolean open;
  private @Nullable Set<Thread> parked;
  private @Nullable Set<Runnable> actions;

  /** Takes what tells which thread must move for the latch to open, where that is known. */
  public Latch(Supplier<@Nullable Thread> blocker) {
    this.blocker = blocker;
  }

  public boolean isOpen() {
    return open;
  }

  /** Wakes the waiting threads, and then runs the actions in order. Again, it does nothing. */
  public void open() {
    Set<Thread> threads;
    Set<Runnable> due;
    synchronized (this) {
      open = true;
      threads = parked;
      due = actions;
      parked = null;
      actions = null;
    }
    if (threads != null) {
      threads.forEach(LockSupport::unpark);
    }
    if (due != null) {
      due.forEach(Runnable::run);
    }
  }

  /** Runs an action that does not throw: now if the latch is open, or else on the opener. */
  public void whenOpen(Runnable action) {
    synchronized (this) {
      if (!open) {
        actions = with(actions, action);
        return;
      }
    }
    action.run();
  }

  /** Takes an action back; returns false if it is too late for that. */
  public synchronized boolean withdraw(Runnable action) {
    return actions != null && actions.remove(action);
  }

  @Nullable Thread blocker() {
    return open ? null : blocker.get();
  }

  /** Parks until the latch opens, and returns true, or until the time is up. */
  boolean await(long nanos) throws InterruptedException {
    Thread self = Thread.currentThread();
    synchronized (this) {
      parked = open ? null : with(parked, self);
    }
    try {
      long began = System.nanoTime();
      for (long left = nanos; !open && left > 0; left = nanos - (System.nanoTime() - began)) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        LockSupport.parkNanos(this, left);
      }
      return open;
    } finally {
      leave(self);
    }
  }

  private void leave(Thread waiter) {
    if (!open) {
      synchronized (this) {
        if (parked != null) {
          parked.remove(waiter);
        }
      }
    }
  }

  private static <T> Set<T> with(@Nullable Set<T> set, T member) {
    Set<T> members = set != null ? set : new LinkedHashSet<>(2);
    members.add(member);
    return members;
  }
}
