package dev.holdfast.features;

import java.util.concurrent.CountDownLatch;

/** Holds user code in the middle of a call until the test lets it go on. */
final class Gate {
  private final CountDownLatch reached = new CountDownLatch(1);
  private final CountDownLatch opened = new CountDownLatch(1);

  /** Waits for {@link #open}, and returns its argument. */
  <T> T pass(T result) {
    reached.countDown();
    Call.await(opened);
    return result;
  }

  void awaitArrival() {
    Call.await(reached);
  }

  void open() {
    opened.countDown();
  }
}
