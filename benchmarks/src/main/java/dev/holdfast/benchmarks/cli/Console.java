package dev.holdfast.benchmarks.cli;

import com.google.errorprone.annotations.FormatMethod;
import java.io.PrintStream;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Keeps results, on standard output, apart from progress, so that results can be piped. */
public record Console(PrintStream out, PrintStream err) {

  /** Prints a result and a blank line. */
  public void print(String text) {
    out.println(text.stripTrailing());
    out.println();
  }

  @FormatMethod
  public void progress(String format, @Nullable Object... arguments) {
    err.println(String.format(Locale.ROOT, format, arguments));
  }
}
