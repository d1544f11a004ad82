package dev.holdfast.core;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import org.junit.jupiter.api.Test;

class SegmentLockTest {
  private final SegmentLock lock = new SegmentLock();

  /** This thread stands for a virtual thread that is first in line and gets no carrier. */
  @Test
  void aFreeLockIsTakenThoughTheFirstInLineNeverRuns() {
    lock.line.lock();
    lock.lock();
    Task<Boolean> keptInterrupt =
        Task.start(
            () -> {
              Thread.currentThread().interrupt();
              lock.lock();
              lock.unlock();
              return Thread.interrupted();
            });
    Await.until("the writer is in line", lock.line::hasQueuedThreads);

    lock.unlock();

    assertThat(keptInterrupt.get(), is(true));
    assertThat(Task.start(lock::lockSoon).get(), is(true));
  }

  @Test
  void aThreadWithOtherDutiesGivesUpOnALockThatStaysHeld() {
    lock.lock();

    assertThat(Task.start(lock::lockSoon).get(), is(false));
  }
}
