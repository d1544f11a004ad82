package dev.holdfast.compat.ehcache;

import dev.holdfast.compat.plan.Durations;
import dev.holdfast.compat.plan.Reading;
import java.math.BigInteger;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The numbers, units and flags of the file, with its <code>${name}</code> for a system property.
 */
final class Amounts {
  private static final Pattern PROPERTY = Pattern.compile("\\$\\{([^{}]++)}");
  private static final List<String> SIZES = List.of("entries", "B", "kB", "MB", "GB", "TB");
  private static final List<String> TIMES =
      List.of("nanos", "micros", "millis", "seconds", "minutes", "hours", "days");

  private final Reading reading;

  Amounts(Reading reading) {
    this.reading = reading;
  }

  /** Returns a number of entries bare, and a size in bytes with its unit. */
  String size(Element element, boolean mayBeEntries) {
    String unit =
        unit(
            element,
            mayBeEntries ? SIZES : SIZES.subList(1, SIZES.size()),
            mayBeEntries ? "entries" : "B");
    return (isKept(element) ? element.text() : Long.toString(number(element)))
        + (unit.equals("entries") ? "" : unit);
  }

  String duration(Element element) {
    ChronoUnit unit =
        ChronoUnit.valueOf(
            unit(element.allowing("unit", ""), TIMES, "seconds").toUpperCase(Locale.ROOT));
    if (isKept(element) && unit.compareTo(ChronoUnit.MILLIS) >= 0) {
      return element.text() + Durations.textOf(unit.getDuration()).substring("1".length());
    }
    return Durations.textOf(Duration.ofNanos(TimeUnit.of(unit).toNanos(number(element))));
  }

  /** Returns the attribute's value, or null if the element has none. */
  @Nullable Boolean flag(Element element, String attribute) {
    String written = element.attributes().get(attribute);
    if (written == null) {
      return null;
    }
    String value = expand(written, element).strip();
    if (!value.matches("(?i)true|false|1|0")) {
      throw element.spot().refusal("%s is \"%s\"; give true or false".formatted(attribute, value));
    } else if (value.equals("1") && attribute.startsWith("enable-")) {
      reading.warn(
          element.spot(), attribute + "=\"1\" means false to Ehcache, and so here; write true");
      return false;
    }
    return value.matches("(?i)true|1");
  }

  /** A settings file has such placeholders too, so one that is printed keeps them. */
  String text(String written, Element element) {
    return reading.isToPrint ? written : expand(written, element);
  }

  private boolean isKept(Element element) {
    return reading.isToPrint && PROPERTY.matcher(element.text()).matches();
  }

  private long number(Element element) {
    String text = expand(element.text(), element).strip();
    if (!text.matches("\\+?0{0,99}[1-9]\\d{0,99}")) {
      throw element
          .spot()
          .refusal("%s is \"%.40s\"; give a whole number above 0".formatted(element, text));
    }
    return new BigInteger(text).min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
  }

  private static String unit(Element element, List<String> units, String usual) {
    String written = expand(element.attributes().getOrDefault("unit", usual), element).strip();
    return units.stream()
        .filter(written::equalsIgnoreCase)
        .findAny()
        .orElseThrow(
            () ->
                element
                    .spot()
                    .refusal(
                        "the unit of %s is \"%.40s\"; give one of %s"
                            .formatted(element, written, String.join(", ", units))));
  }

  private static String expand(String written, Element element) {
    return PROPERTY
        .matcher(written)
        .replaceAll(
            found -> {
              String value = System.getProperty(found.group(1));
              if (value == null) {
                throw element
                    .spot()
                    .refusal(
                        "no system property is named \"%.80s\"; set it, or write its value here"
                            .formatted(found.group(1)));
              }
              return Matcher.quoteReplacement(value);
            });
  }
}
