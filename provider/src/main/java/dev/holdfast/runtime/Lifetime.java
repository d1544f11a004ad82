package dev.holdfast.runtime;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A cache's name and whether it is open, for all its parts to ask and to word failures by. */
public final class Lifetime {
  private static final VarHandle CLOSED =
      Fields.handle(MethodHandles.lookup(), "closed", boolean.class);

  public final String name;
  private final BiFunction<String, @Nullable Throwable, RuntimeException> failures;
  private volatile boolean closed;

  /** Takes the constructor of the exception that the cache's callers expect. */
  public Lifetime(String name, BiFunction<String, @Nullable Throwable, RuntimeException> failures) {
    this.name = name;
    this.failures = failures;
  }

  /** Marks the cache as closed; returns true to the first caller only. */
  public boolean end() {
    return CLOSED.compareAndSet(this, false, true);
  }

  public boolean isClosed() {
    return closed;
  }

  public void checkOpen() {
    if (closed) {
      throw closedFailure();
    }
  }

  public IllegalStateException closedFailure() {
    return new IllegalStateException(Log.about(name, "it is closed"));
  }

  public RuntimeException failure(String message, @Nullable Throwable cause) {
    return failures.apply(Log.about(name, message), cause);
  }
}
