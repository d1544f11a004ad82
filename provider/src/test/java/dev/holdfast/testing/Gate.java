package dev.holdfast.testing;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** Holds threads at one point until the test opens it. */
public final class Gate {
  private final AtomicInteger arrivals = new AtomicInteger();
  private final CountDownLatch opened = new CountDownLatch(1);

  /** Waits until the gate is open. An interrupt is kept, and ends the wait with an exception. */
  public void pass() {
    arrivals.incrementAndGet();
    waitUntilOpen();
  }

  /** Like {@link #pass} for the first thread to arrive; later ones go straight through. */
  public void stopFirst() {
    if (arrivals.getAndIncrement() == 0) {
      waitUntilOpen();
    }
  }

  private void waitUntilOpen() {
    try {
      opened.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted at the gate", e);
    }
  }

  public void awaitArrivals(int count) {
    Await.until(count + " threads reach the gate", () -> arrivals.get() >= count);
  }

  public void open() {
    opened.countDown();
  }
}
