package dev.holdfast.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The end of some work on a key, for which threads wait through {@link Waits}. It opens once. */
public final class Latch {
  private final CountDownLatch opened = new CountDownLatch(1);
  private final Supplier<@Nullable Thread> blocker;

  /** Guarded by this. */
  private @Nullable List<Runnable> actions;

  /** Takes what tells which thread must move for the latch to open, where that is known. */
  public Latch(Supplier<@Nullable Thread> blocker) {
    this.blocker = blocker;
  }

  public boolean isOpen() {
    return opened.getCount() == 0;
  }

  /** Wakes the waiting threads, and then runs the actions in order. Again, it does nothing. */
  public void open() {
    opened.countDown();
    List<Runnable> due;
    synchronized (this) {
      due = actions;
      actions = null;
    }
    if (due != null) {
      due.forEach(Runnable::run);
    }
  }

  /** Runs an action that does not throw: now if the latch is open, or else on the opener. */
  public void whenOpen(Runnable action) {
    synchronized (this) {
      if (!isOpen()) {
        if (actions == null) {
          actions = new ArrayList<>(1);
        }
        actions.add(action);
        return;
      }
    }
    action.run();
  }

  @Nullable Thread blocker() {
    return isOpen() ? null : blocker.get();
  }

  boolean await(long nanos) throws InterruptedException {
    return opened.await(nanos, TimeUnit.NANOSECONDS);
  }
}
