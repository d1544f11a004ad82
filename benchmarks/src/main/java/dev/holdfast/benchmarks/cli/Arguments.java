package dev.holdfast.benchmarks.cli;

import static java.util.stream.Collectors.joining;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A command's arguments. The command takes the options that it knows, then its operand, and calls
 * {@link #finish} to refuse the rest before any work begins.
 */
public final class Arguments {
  private final List<String> left = new ArrayList<>();

  public Arguments(List<String> words) {
    for (String word : words) {
      int equals = word.indexOf('=');
      if (word.startsWith("--") && equals > 0) {
        left.add(word.substring(0, equals));
        left.add(word.substring(equals + 1));
      } else {
        left.add(word);
      }
    }
  }

  /** Returns how a constant is spelt on the command line and in results. */
  public static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public boolean flag(String option) {
    return left.remove(option);
  }

  public Optional<String> text(String option) {
    int at = left.indexOf(option);
    if (at < 0) {
      return Optional.empty();
    }
    left.remove(at);
    if (at == left.size() || left.get(at).startsWith("--")) {
      throw new BadInputException("%s needs a value; --help has examples", option);
    }
    return Optional.of(left.remove(at));
  }

  public Optional<Path> path(String option) {
    return text(option).map(Arguments::toPath);
  }

  public int number(String option, int otherwise) {
    return text(option).map(text -> positive(option, text)).orElse(otherwise);
  }

  /** Returns a comma-separated option's numbers, in ascending order. */
  public Optional<List<Integer>> numbers(String option) {
    return items(option).map(all -> all.map(n -> positive(option, n)).distinct().sorted().toList());
  }

  /** Returns the constants that a comma-separated option picks from those allowed. */
  public <E extends Enum<E>> Optional<List<E>> choices(String option, List<E> allowed) {
    return items(option)
        .map(all -> all.map(name -> choice(option, name, allowed)).distinct().sorted().toList());
  }

  /** Returns the file or folder that the command works on. */
  public Path operand(String description) {
    for (int i = 0; i < left.size(); i++) {
      if (!left.get(i).startsWith("--")) {
        return toPath(left.remove(i));
      }
    }
    throw new BadInputException("Name %s; --help has examples", description);
  }

  public void finish() {
    if (!left.isEmpty()) {
      throw new BadInputException(
          "\"%s\" is repeated or means nothing to this command; --help lists the options",
          left.get(0));
    }
  }

  /** Parses a number of at least 1, naming its source if it is none. */
  public static int positive(String source, String text) {
    String digits = text.strip().replace("_", "");
    if (!digits.matches("0*[1-9][0-9]{0,8}")) {
      throw new BadInputException(
          "%s: \"%s\" is not a whole number from 1 to 999999999", source, text);
    }
    return Integer.parseInt(digits);
  }

  private Optional<Stream<String>> items(String option) {
    return text(option).map(text -> Arrays.stream(text.split(",", -1)));
  }

  private static <E extends Enum<E>> E choice(String option, String name, List<E> allowed) {
    for (E constant : allowed) {
      if (label(constant).equalsIgnoreCase(name.strip())) {
        return constant;
      }
    }
    throw new BadInputException(
        "%s: \"%s\" is none of %s",
        option, name, allowed.stream().map(Arguments::label).collect(joining(", ")));
  }

  private static Path toPath(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      throw new BadInputException("\"%s\" is not a path: %s", text, e.getReason());
    }
  }
}
