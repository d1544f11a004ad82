package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.configuration.Factory;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * {@code expiry-policy}: a class, or a policy's three answers. It and the two durations are one
 * choice.
 */
final class ExpirySetting {
  private static final String NAME = "expiry-policy";
  private static final Pattern ANSWERS =
      Pattern.compile("(?i)creation=(\\S++)\\s++update=(\\S++)\\s++access=(\\S++)");

  private ExpirySetting() {}

  static boolean isOfExpiry(Setting setting) {
    return setting.name().startsWith("expir");
  }

  /** Returns the configuration's policy if this setting has made it. */
  static @Nullable Object of(HoldfastConfiguration<?, ?> configuration) {
    Factory<?> factory = configuration.getExpiryPolicyFactory();
    return factory instanceof NamedFactory || factory instanceof FixedExpiryPolicy ? factory : null;
  }

  static Setting.Change parse(String text) {
    if (!text.contains("=")) {
      ClassSettings.requireClassName(text);
      return (configuration, classes) -> {
        Factory<ExpiryPolicy> factory = ClassSettings.factory(text, classes, ExpiryPolicy.class);
        configuration.setExpiryPolicyFactory(factory);
      };
    }
    Matcher answers = ANSWERS.matcher(text);
    Duration creation = answers.matches() ? answer(answers.group(1)) : null;
    if (creation == null) {
      throw new BadValueException(
          "give a class, or three answers as in creation=10m update=unchanged access=never");
    }
    var policy =
        new FixedExpiryPolicy(creation, answer(answers.group(2)), answer(answers.group(3)));
    return (configuration, classes) -> configuration.setExpiryPolicyFactory(policy);
  }

  private static @Nullable Duration answer(String text) {
    if (text.equalsIgnoreCase("unchanged")) {
      return null;
    }
    java.time.Duration length = Values.duration(text).orElse(null);
    if (length != null && length.isNegative()) {
      throw new BadValueException("give no duration below zero");
    }
    return length == null
        ? Duration.ETERNAL
        : new Duration(TimeUnit.MILLISECONDS, TimeUnit.MILLISECONDS.convert(length));
  }

  /**
   * Of a cache's rules, drops the durations that a policy outranks. Stronger ones will replace it.
   */
  static void keepOneKind(List<Rule> rules) {
    Rule policy =
        rules.stream().filter(rule -> rule.setting().name().equals(NAME)).findAny().orElse(null);
    for (Rule rule : List.copyOf(rules)) {
      if (policy != null && isOfExpiry(rule.setting()) && !rule.equals(policy)) {
        int order = Scope.STRONGEST_FIRST.compare(policy.scope(), rule.scope());
        if (order == 0) {
          throw Bounds.both(policy.property(), rule.property());
        } else if (order < 0) {
          rules.remove(rule);
        }
      }
    }
  }
}
