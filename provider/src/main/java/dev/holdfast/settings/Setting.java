package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.time.Duration;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@link SettingTable}.
 *
 * @param name the last part of a key, in lower case and with no dot
 * @param getter reads the value from a configuration
 * @param parser reads a value, or throws {@link BadValueException}
 * @param setInCode whether a configuration from code has its own value, which outranks a default
 * @param risksStaleness whether the setting can make a cache drop, replace or lag behind an entry
 */
record Setting(
    String name,
    Getter getter,
    Function<String, Change> parser,
    Predicate<HoldfastConfiguration<?, ?>> setInCode,
    boolean risksStaleness) {
  private static final HoldfastConfiguration<?, ?> DEFAULTS = new HoldfastConfiguration<>();

  /** What a configuration has for a setting. */
  interface Getter {
    @Nullable Object apply(HoldfastConfiguration<?, ?> configuration);
  }

  /** What a parsed value does to a cache's configuration. */
  interface Change {
    void apply(HoldfastConfiguration<Object, Object> configuration, ClassFinder classes);
  }

  /** A setting that is parsed and handed to a setter, which has the last word on its range. */
  static <T> Setting of(
      String name,
      Getter getter,
      Function<String, T> parser,
      BiConsumer<HoldfastConfiguration<Object, Object>, T> setter) {
    return withChange(
        name,
        getter,
        text -> {
          T value = parser.apply(text);
          try {
            setter.accept(new HoldfastConfiguration<>(), value);
          } catch (IllegalArgumentException e) {
            // A setter says "name is value; fix", and the rule will say the first half better.
            String refusal = String.valueOf(e.getMessage());
            throw new BadValueException(
                refusal.substring(refusal.lastIndexOf("; give") + 1).strip());
          }
          return (configuration, classes) -> setter.accept(configuration, value);
        });
  }

  static Setting duration(
      String name,
      Getter getter,
      BiConsumer<HoldfastConfiguration<Object, Object>, @Nullable Duration> setter) {
    return of(
        name,
        getter,
        Values::duration,
        (target, value) -> setter.accept(target, value.orElse(null)));
  }

  static Setting withChange(String name, Getter getter, Function<String, Change> parser) {
    return new Setting(name, getter, parser, code -> code.isSet(name), false);
  }

  /** For what JCache itself defines, where only a value away from the default shows a choice. */
  Setting definedByJCache() {
    return setInCodeIf(code -> !isAtDefault(code));
  }

  Setting setInCodeIf(Predicate<HoldfastConfiguration<?, ?>> test) {
    return new Setting(name, getter, parser, setInCode.or(test), risksStaleness);
  }

  boolean isAtDefault(HoldfastConfiguration<?, ?> configuration) {
    return Objects.equals(getter.apply(configuration), getter.apply(DEFAULTS));
  }

  Setting riskingStaleness() {
    return new Setting(name, getter, parser, setInCode, true);
  }
}
