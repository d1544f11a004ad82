package dev.holdfast.compat.plan;

import static java.util.Objects.requireNonNull;

import dev.holdfast.settings.Foreign;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;

/**
 * Writes a {@link Plan} as a settings file. What the other file gives every cache that code creates
 * becomes a default, or stands under the pattern {@code *} if it outranks code there. Each named
 * cache undoes it.
 */
public final class Printer {
  private static final Map<String, String> UNDOING =
      Stream.of(
              "enabled=true",
              "max-size=unlimited",
              "max-memory=unlimited",
              "expire-after-write=never",
              "expire-after-access=never",
              "expiry-policy=none",
              "refresh-after=never",
              "store-by-value=true",
              "statistics=false",
              "management=false",
              "key-type=java.lang.Object",
              "value-type=java.lang.Object",
              "loader=none",
              "writer=none",
              "weigher=none",
              "listeners=none",
              "off-heap=none",
              "disk=none",
              "persistent=false",
              "disk-allow=none")
          .collect(
              Collectors.toMap(
                  line -> line.replaceFirst("=.*", ""), line -> line.replaceFirst(".*=", "")));

  private final StringBuilder text = new StringBuilder();

  private Printer() {}

  public static String print(Plan plan) {
    Printer printer = new Printer();
    plan.warnings.forEach(printer::comment);
    printer.warnOfRanks(plan);
    Map<String, String> manager = valuesOf(plan.manager);
    if (!plan.declared.isEmpty()) {
      manager.put("declare-caches", "true"); // Which a framework's default may deny.
    }
    printer.section("holdfast.manager.", manager);
    Map<String, String> weak = valuesOf(plan.others.given(new MutableConfiguration<>()));
    Map<String, String> strong =
        plan.outranksCode ? valuesOf(plan.others.given(byReference())) : new LinkedHashMap<>();
    strong.keySet().removeIf(setting -> setting.matches("dialect|max-.*|(key|value)-type"));
    weak.keySet().removeAll(strong.keySet());
    printer.section("holdfast.default.", weak);
    printer.section("holdfast.cache.*.", strong);
    plan.names().forEach(name -> printer.cache(plan, name));
    return printer.text.toString().stripLeading();
  }

  /** A file says that such a cache copies only if a copier of its own does. */
  private static Configuration<?, ?> byReference() {
    return new MutableConfiguration<>().setStoreByValue(false);
  }

  private void cache(Plan plan, String name) {
    if (name.contains("*") || name.isEmpty()) {
      throw new CacheException(
          "A settings file cannot name the cache \""
              + name
              + "\", since * makes a pattern there; rename it");
    }
    Map<String, String> own = valuesOf(plan.of(name, byReference()));
    Set<String> choices = own.keySet().stream().map(Printer::choiceOf).collect(Collectors.toSet());
    plan.others.given(byReference()).keySet().stream()
        .filter(setting -> !choices.contains(choiceOf(setting)))
        .forEach(setting -> own.put(setting, requireNonNull(UNDOING.get(setting), setting)));
    own.remove("dialect");
    section("holdfast.cache." + keyOf(name) + ".", own);
  }

  /** A settings file has no rank that is just like a template's. */
  private void warnOfRanks(Plan plan) {
    if (plan.hasDefaults()) {
      comment(
          "The lines for all caches also reach one that is created from an Ehcache or Caffeine configuration object, which took nothing from the old file");
    }
    if (!plan.outranksCode
        && plan.others.given(byReference()).keySet().stream()
            .anyMatch(setting -> choiceOf(setting).equals("expir"))) {
      comment(
          "A cache whose code gives it an ExpiryPolicy had the default expiry as well, and now has only that policy; if it needs both, set its expiry under its name");
    }
    plan.named.keySet().stream()
        .filter(name -> !plan.declared.containsKey(name))
        .forEach(
            name ->
                comment(
                    "The lines for \"%s\" declare that cache and outrank its code; delete any that its code should decide"
                        .formatted(name)));
  }

  /** A cache that has one setting of a choice has all that it needs. */
  private static String choiceOf(String setting) {
    return setting.replaceFirst("^(max|expir).*", "$1");
  }

  private static Map<String, String> valuesOf(Map<String, Foreign.Line> lines) {
    Map<String, String> values = new LinkedHashMap<>();
    lines.forEach((setting, line) -> values.put(setting, line.value()));
    return values;
  }

  private static String keyOf(String cacheName) {
    String escaped = escape(cacheName).replace("${", "$${").replaceAll("[ :=]", "\\\\$0");
    return cacheName.matches("(?s)[\\s\"'\\[].*") ? "[" + escaped + "]" : escaped;
  }

  private void comment(String warning) {
    text.append("# ").append(escape(warning)).append('\n');
  }

  private void section(String prefix, Map<String, String> values) {
    text.append(values.isEmpty() ? "" : "\n");
    values.forEach(
        (setting, value) ->
            text.append(prefix).append(setting).append('=').append(escape(value)).append('\n'));
  }

  private static String escape(String plain) {
    return plain
        .chars()
        .mapToObj(
            c ->
                c == '\\'
                    ? "\\\\"
                    : c < ' ' || c > '~' ? "\\u%04x".formatted(c) : Character.toString(c))
        .collect(Collectors.joining());
  }
}
