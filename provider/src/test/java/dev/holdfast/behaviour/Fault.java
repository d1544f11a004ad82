package dev.holdfast.behaviour;

import dev.holdfast.testing.Gate;
import java.io.IOException;

/** What can go wrong inside user code, once it has been held up at a gate. */
enum Fault {
  /** It blocks, and then ends well. */
  BLOCKS,
  EXCEPTION,
  /** As Kotlin code can, where Java's signature allows none. */
  CHECKED_EXCEPTION,
  ERROR,
  STACK_OVERFLOW,
  /** It is interrupted, sets the flag again and throws an unchecked exception. */
  INTERRUPT,
  /** It is interrupted, and lets the {@link InterruptedException} itself out. */
  RAW_INTERRUPT;

  boolean interrupts() {
    return this == INTERRUPT || this == RAW_INTERRUPT;
  }

  void strike(Gate gate) {
    try {
      gate.pass();
    } catch (IllegalStateException e) {
      if (this == RAW_INTERRUPT && Thread.interrupted()) {
        throwAsItIs(e.getCause());
      }
      throw e;
    }
    switch (this) {
      case EXCEPTION -> throw new IllegalStateException("a bug");
      case CHECKED_EXCEPTION -> throwAsItIs(new IOException("a broken pipe"));
      case ERROR -> throw new LinkageError("a missing class");
      case STACK_OVERFLOW -> throw new AssertionError("no overflow in " + descend(Long.MAX_VALUE));
      default -> {}
    }
  }

  private static long descend(long frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }

  @SuppressWarnings("unchecked") // The cast is erased, which is what gets past the compiler.
  static <T extends Throwable> void throwAsItIs(Throwable failure) throws T {
    throw (T) failure;
  }
}
