package dev.holdfast.copy;

import java.lang.reflect.Array;
import java.util.BitSet;
import java.util.Date;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Plans for arrays and the JDK's value classes. Their fields are closed to us, so each is copied
 * through its public methods. Classes are matched exactly, since a subclass may add state, and by
 * name, since some are private and {@code java.sql} may be absent.
 */
final class JdkPlans {
  private static final Set<String> IMMUTABLE =
      Set.of(
          "java.lang.Boolean",
          "java.lang.Byte",
          "java.lang.Character",
          "java.lang.Class",
          "java.lang.Double",
          "java.lang.Float",
          "java.lang.Integer",
          "java.lang.Long",
          "java.lang.Short",
          "java.lang.String",
          "java.lang.String$CaseInsensitiveComparator",
          "java.io.File",
          "java.math.BigDecimal",
          "java.math.BigInteger",
          "java.math.MathContext",
          "java.net.URI",
          "java.time.Duration",
          "java.time.Instant",
          "java.time.LocalDate",
          "java.time.LocalDateTime",
          "java.time.LocalTime",
          "java.time.MonthDay",
          "java.time.OffsetDateTime",
          "java.time.OffsetTime",
          "java.time.Period",
          "java.time.Year",
          "java.time.YearMonth",
          "java.time.ZoneOffset",
          "java.time.ZoneRegion",
          "java.time.ZonedDateTime",
          "java.util.Collections$EmptyList",
          "java.util.Collections$EmptyMap",
          "java.util.Collections$EmptySet",
          "java.util.Collections$ReverseComparator",
          "java.util.Currency",
          "java.util.Locale",
          "java.util.OptionalDouble",
          "java.util.OptionalInt",
          "java.util.OptionalLong",
          "java.util.UUID",
          "java.util.regex.Pattern");

  private JdkPlans() {}

  /** No other loader may define a class in these packages, so the name tells. */
  static boolean isJdk(Class<?> type) {
    return type.getName().startsWith("java.");
  }

  /** Returns whether instances of exactly this class are shared. A round trip shares enums too. */
  static boolean isImmutable(Class<?> type) {
    return Enum.class.isAssignableFrom(type) || IMMUTABLE.contains(type.getName());
  }

  @SuppressWarnings({"JavaUtilDate", "UnnecessaryStringBuilder"}) // A copy keeps its class.
  static Plan of(Class<?> type) {
    if (type.isArray() && !type.getComponentType().isPrimitive()) {
      return new ObjectArrayPlan();
    }
    return switch (type.getTypeName()) {
      case "boolean[]" -> leaf(array -> ((boolean[]) array).clone());
      case "byte[]" -> leaf(array -> ((byte[]) array).clone());
      case "char[]" -> leaf(array -> ((char[]) array).clone());
      case "short[]" -> leaf(array -> ((short[]) array).clone());
      case "int[]" -> leaf(array -> ((int[]) array).clone());
      case "long[]" -> leaf(array -> ((long[]) array).clone());
      case "float[]" -> leaf(array -> ((float[]) array).clone());
      case "double[]" -> leaf(array -> ((double[]) array).clone());
      case "java.util.Date", "java.sql.Date", "java.sql.Time", "java.sql.Timestamp" ->
          leaf(date -> ((Date) date).clone());
      case "java.util.RegularEnumSet", "java.util.JumboEnumSet" ->
          leaf(set -> ((EnumSet<?>) set).clone());
      // BitSet.clone trims its source, which other threads may be copying.
      case "java.util.BitSet" -> leaf(bits -> BitSet.valueOf(((BitSet) bits).toLongArray()));
      case "java.lang.StringBuilder" -> leaf(text -> new StringBuilder((StringBuilder) text));
      case "java.util.concurrent.atomic.AtomicBoolean" ->
          leaf(flag -> new AtomicBoolean(((AtomicBoolean) flag).get()));
      case "java.util.concurrent.atomic.AtomicInteger" ->
          leaf(count -> new AtomicInteger(((AtomicInteger) count).get()));
      case "java.util.concurrent.atomic.AtomicLong" ->
          leaf(count -> new AtomicLong(((AtomicLong) count).get()));
      default -> CollectionPlans.of(type);
    };
  }

  static Plan optional() {
    return new Plan(true) {
      @Override
      @Nullable Object[] parts(Object source) {
        return new Object[] {((Optional<?>) source).orElse(null)};
      }

      @Override
      Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
        return Optional.ofNullable(parts[0]);
      }
    };
  }

  /** Returns the plan of a class that has no parts to copy. */
  static Plan leaf(UnaryOperator<Object> copy) {
    return new Plan(false) {
      @Override
      Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
        return copy.apply(source);
      }
    };
  }

  private static final class ObjectArrayPlan extends Plan {
    ObjectArrayPlan() {
      super(false);
    }

    @Override
    @Nullable Object[] parts(Object source) {
      return ((Object[]) source).clone();
    }

    /** Not the array of parts, which would show a hook the source's elements. */
    @Override
    Object shell(Object source) {
      return Array.newInstance(source.getClass().getComponentType(), ((Object[]) source).length);
    }

    @Override
    Object finish(Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) {
      walk.noteArray(/* view= */ false);
      if (shell == null) {
        return parts;
      }
      System.arraycopy(parts, 0, shell, 0, parts.length);
      return shell;
    }
  }
}
