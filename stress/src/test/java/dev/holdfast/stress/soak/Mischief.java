package dev.holdfast.stress.soak;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;

/** Makes user code misbehave now and then, and tells such failures from the cache's own. */
final class Mischief {
  private static final int ONE_IN = 400;

  private final LongAdder strikes = new LongAdder();
  private volatile boolean stopped;

  private static final class PlannedException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private static final class PlannedError extends Error {
    private static final long serialVersionUID = 1L;
  }

  /** Usually does nothing; else throws, throws an error, blocks, interrupts or overflows. */
  void mayStrike() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    if (stopped || random.nextInt(ONE_IN) != 0) {
      return;
    }
    strikes.increment();
    switch (random.nextInt(9)) {
      case 0, 1 -> throw new PlannedException();
      case 2, 3 -> throw new PlannedError();
      case 4, 5 -> LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
      case 6, 7 -> Thread.currentThread().interrupt();
      default -> descend(Integer.MAX_VALUE);
    }
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }

  void stop() {
    stopped = true;
  }

  long strikes() {
    return strikes.sum();
  }

  static boolean explains(Throwable failure) {
    for (Throwable link = failure; link != null; link = link.getCause()) {
      if (link instanceof PlannedException
          || link instanceof PlannedError
          || link instanceof InterruptedException
          || link instanceof StackOverflowError) {
        return true;
      }
    }
    return false;
  }

  /** Returns a policy of short, random lifetimes that misbehaves too. */
  ExpiryPolicy expiryPolicy() {
    return new ExpiryPolicy() {
      @Override
      public Duration getExpiryForCreation() {
        mayStrike();
        return new Duration(TimeUnit.MILLISECONDS, ThreadLocalRandom.current().nextInt(50));
      }

      @Override
      public Duration getExpiryForUpdate() {
        return ThreadLocalRandom.current().nextBoolean() ? null : getExpiryForCreation();
      }

      @Override
      public Duration getExpiryForAccess() {
        return ThreadLocalRandom.current().nextInt(8) != 0 ? null : getExpiryForCreation();
      }
    };
  }
}
