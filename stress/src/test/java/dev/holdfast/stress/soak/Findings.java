package dev.holdfast.stress.soak;

import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Handler;
import java.util.logging.LogRecord;

/**
 * Keeps the first sign of a fault, from any thread; user code cannot simply throw it, as the cache
 * would catch it. As a log handler it takes every warning that no mischief explains for one.
 */
final class Findings extends Handler {
  private final AtomicReference<AssertionError> first = new AtomicReference<>();

  void require(boolean condition, String fault) {
    if (!condition) {
      add(fault, null);
    }
  }

  void add(String fault, Throwable cause) {
    first.compareAndSet(null, new AssertionError(fault, cause));
  }

  boolean isEmpty() {
    return first.get() == null;
  }

  void throwFirst() {
    if (!isEmpty()) {
      throw first.get();
    }
  }

  @Override
  public void publish(LogRecord record) {
    if (!Mischief.explains(record.getThrown())) {
      add("the cache logged: " + record.getMessage(), record.getThrown());
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
