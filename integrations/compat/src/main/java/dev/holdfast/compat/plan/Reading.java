package dev.holdfast.compat.plan;

import dev.holdfast.settings.ClassFinder;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One reading of a file or an object: the classes that it can see, and what it has to warn of. */
public final class Reading {
  private static final String TIERS = "dev.holdfast.tiers.Tiers";

  /** Whether the result is to be printed, and so is for another day's class path and properties. */
  public final boolean isToPrint;

  public final ClassLoader loader;

  private final ClassFinder classes;
  private final Set<String> tuning = new LinkedHashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  public Reading(ClassLoader loader, boolean isToPrint) {
    this.loader = loader;
    this.classes = new ClassFinder(loader);
    this.isToPrint = isToPrint;
  }

  public @Nullable Class<?> find(String className) {
    return classes.findIfAny(className);
  }

  /** Returns whether a class is or extends the named one, which need not be on the class path. */
  public static boolean isA(@Nullable Class<?> type, String name) {
    return type != null
        && (type.getName().equals(name)
            || isA(type.getSuperclass(), name)
            || Stream.of(type.getInterfaces()).anyMatch(each -> isA(each, name)));
  }

  /** Notes what only tunes the other product. */
  public void tunes(String what, Spot spot) {
    tuning.add(what + " (" + spot.text() + ")");
  }

  public void warn(Spot spot, String message) {
    warnings.add(spot.text() + ": " + message);
  }

  public void warnOfTimestamps(Spot spot) {
    warn(
        spot,
        "this bounds or expires Hibernate's timestamps, and one that is lost makes it serve stale query results; give that region no bound and no expiry");
  }

  /**
   * Holdfast copies and encodes by its own means, which come to the same if the type allows them.
   */
  public void replaceCopier(String className, @Nullable Class<?> type, Spot spot) {
    if (type != null
        && type != Object.class
        && !type.isInterface()
        && !type.isPrimitive()
        && !Serializable.class.isAssignableFrom(type)) {
      throw spot.refusal(
          "Holdfast cannot use %s, and needs %s to be Serializable in its place; make it so, or remove that class and give the cache store-by-value=false or a tier-codec"
              .formatted(className, type.getName()));
    }
    tunes(className + ", in whose place Holdfast copies or encodes what is Serializable", spot);
  }

  public void requireTiers(String what, Spot spot) {
    if (isToPrint) {
      warnings.add("Off-heap and disk need the dependency dev.holdfast:holdfast-tiers");
    } else if (find(TIERS) == null
        && new ClassFinder(getClass().getClassLoader()).findIfAny(TIERS) == null) {
      throw spot.refusal(
          what
              + " needs the tiers jar; add the dependency dev.holdfast:holdfast-tiers, or remove it");
    }
  }

  /** Returns the warnings, with one for all that only tunes the product. */
  public List<String> warnings(String product) {
    List<String> all = new ArrayList<>(warnings);
    if (!tuning.isEmpty()) {
      all.add("Holdfast leaves out what only tunes " + product + ": " + String.join("; ", tuning));
    }
    return all;
  }

  public static void log(String warning) {
    System.getLogger("dev.holdfast.settings").log(System.Logger.Level.WARNING, warning);
  }
}
