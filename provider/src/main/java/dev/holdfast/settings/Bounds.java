package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** {@code max-size} and {@code max-memory}, which are one choice, and the manager's budget. */
final class Bounds {
  private static final String BUDGET = ManagerSettings.PREFIX + ManagerSettings.MAX_MEMORY;

  private final long budget;

  /** Whether the budget has a cache, or has been reported for having none. */
  private final AtomicBoolean accountedFor = new AtomicBoolean();

  /** Reports a budget that cannot do what it is for. */
  Bounds(long budget, List<Rule> rules) {
    this.budget = budget;
    if (budget == 0) {
      accountedFor.set(true);
      return;
    }
    warnIfBeyondHeap(budget, message -> Report.warn(BUDGET + message));
    rules.stream()
        .filter(rule -> !rule.scope().isSpecific() && isBound(rule.setting()))
        .findFirst()
        .ifPresent(
            rule ->
                reportUnused(rule.property().describe() + ", which takes every cache out of it"));
  }

  static boolean isBound(Setting setting) {
    return setting.name().equals("max-size") || setting.name().equals("max-memory");
  }

  /** Returns the same for the settings of which only the strongest applies. */
  static String choiceOf(Setting setting) {
    return isBound(setting) ? "max-size" : setting.name();
  }

  static CacheException both(Property first, Property second) {
    return new CacheException(
        first.describe() + ", and " + second.describe() + "; they are one choice, so keep one");
  }

  /** Leaves a configuration with the one bound that has won: the rule's, or else the code's. */
  static void keepOne(
      String cacheName, HoldfastConfiguration<?, ?> resolved, @Nullable Setting applied) {
    if (resolved.getMaxSize() != 0 && applied != null && applied.name().equals("max-memory")) {
      resolved.setMaxSize(0);
    } else if (resolved.getMaxMemory() != 0
        && applied != null
        && applied.name().equals("max-size")) {
      resolved.setMaxMemory(0);
    } else if (resolved.getMaxSize() != 0 && resolved.getMaxMemory() != 0) {
      throw new CacheException(
          Report.about(
              cacheName,
              "its configuration has both max-size and max-memory; they are one choice, so keep one"));
    }
  }

  /** Hibernate's timestamps must never be evicted. */
  boolean covers(String cacheName, HoldfastConfiguration<?, ?> resolved) {
    return budget != 0
        && resolved.isUnboundedByDefault()
        && resolved.isEnabled()
        && resolved.getRedis() == null
        && !Settings.isTimestampsRegion(cacheName);
  }

  void check(String cacheName, HoldfastConfiguration<?, ?> made) {
    if (covers(cacheName, made)) {
      accountedFor.set(true);
    }
    warnIfBeyondHeap(
        made.getMaxMemory(), message -> Report.warn(cacheName, "max-memory" + message));
  }

  void checkAtClosing() {
    reportUnused("each one had a bound of its own, or was in Redis, or none was made");
  }

  private void reportUnused(String reason) {
    if (accountedFor.compareAndSet(false, true)) {
      Report.warn(BUDGET + " covers no cache: " + reason);
    }
  }

  private static void warnIfBeyondHeap(long bytes, Consumer<String> warn) {
    long heap = Runtime.getRuntime().maxMemory();
    if (bytes >= heap) {
      warn.accept(
          " is %s and the whole heap is %s, so the JVM would run out of memory first; give a part of the heap, such as 25%%"
              .formatted(Bytes.textOf(bytes), Bytes.textOf(heap)));
    }
  }
}
