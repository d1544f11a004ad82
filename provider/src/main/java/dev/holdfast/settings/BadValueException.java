package dev.holdfast.settings;

import org.jspecify.annotations.Nullable;

/** Carries the way out from the code that judges a value to the code that knows its source. */
final class BadValueException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  BadValueException(String fix) {
    super(fix);
  }

  BadValueException(String fix, @Nullable Throwable cause) {
    super(fix, cause);
  }
}
