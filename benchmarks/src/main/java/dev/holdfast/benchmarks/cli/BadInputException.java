package dev.holdfast.benchmarks.cli;

import com.google.errorprone.annotations.FormatMethod;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A mistake that the user can mend. Its message, which says how, is shown without a stack. */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  @FormatMethod
  public BadInputException(String format, @Nullable Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
  }

  /** Describes a failure to read or write a file; the verb says which. */
  public static BadInputException cannot(String verb, Path file, IOException cause) {
    String reason = cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      reason = "no such file or folder; check the path";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    }
    BadInputException failure = new BadInputException("Cannot %s %s: %s", verb, file, reason);
    failure.initCause(cause);
    return failure;
  }
}
