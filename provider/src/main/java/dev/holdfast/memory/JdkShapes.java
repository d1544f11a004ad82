package dev.holdfast.memory;

import java.io.Serializable;
import java.lang.ref.Reference;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.AbstractMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Date;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The JDK's classes, whose fields can be listed and not read. */
final class JdkShapes {
  private static final long STRING = Layout.instance(String.class);

  /** So many characters of a builder are looked at, to tell whether each takes one byte or two. */
  private static final int CHARACTERS = 1 << 16;

  /** A string of this length is quicker to ask than to read. */
  private static final int LONG_TEXT = 128;

  /** What gives out the characters of a string that has one byte for each. */
  private static final Class<?> NARROW = readerOf("a");

  private static final boolean READERS_DIFFER = NARROW != readerOf("\u20ac");

  /** The boxes of small numbers are shared. */
  private static final int CACHED_BOXES = 128;

  /** A stack trace of some forty frames, in the JVM's own form. */
  private static final int TRACE = 1400;

  private JdkShapes() {}

  static boolean covers(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  static long string(String text) {
    return STRING + (text.isEmpty() ? 0 : Layout.array(text.length(), bytesPerCharacter(text)));
  }

  private static Class<?> readerOf(String text) {
    return text.chars().spliterator().getClass();
  }

  private static int bytesPerCharacter(CharSequence text) {
    if (READERS_DIFFER && text instanceof String string && string.length() >= LONG_TEXT) {
      return readerOf(string) == NARROW ? 1 : 2;
    }
    for (int i = 0, end = Math.min(text.length(), CHARACTERS); i < end; i++) {
      if (text.charAt(i) > 0xFF) {
        return 2;
      }
    }
    return Layout.COMPACT_STRINGS ? 1 : 2;
  }

  static Shape of(Class<?> type, Shapes.Site site) {
    long own = Layout.instance(type);
    Shape.Measure contents = Containers.of(type, site);
    if (contents != null) {
      return Shape.holder(type, (object, walk) -> own + contents.of(object, walk));
    } else if (type == Long.class || type == Integer.class || type == Short.class) {
      return Shape.leaf(type, box -> isSmall(((Number) box).longValue()) ? 0 : own);
    } else if (!hasReferences(type)
        || Date.class.isAssignableFrom(type)
        || Reference.class.isAssignableFrom(type)) {
      return Shape.fixed(type, own);
    } else if (type == LocalDateTime.class
        || type == OffsetDateTime.class
        || type == ZonedDateTime.class) {
      long local = Layout.instance(LocalDate.class) + Layout.instance(LocalTime.class);
      return Shape.fixed(
          type,
          own + local + (type == LocalDateTime.class ? 0 : Layout.instance(LocalDateTime.class)));
    } else if (type == Optional.class) {
      return Shape.holder(
          type, (object, walk) -> own + walk.size(((Optional<?>) object).orElse(null), site));
    } else if (type == Map.entry(0, 0).getClass()) {
      return Shape.holder(
          type,
          (object, walk) ->
              own
                  + walk.size(((Map.Entry<?, ?>) object).getKey(), site)
                  + walk.size(((Map.Entry<?, ?>) object).getValue(), site));
    } else if (type == CompletableFuture.class) {
      return Shape.holder(
          type, (object, walk) -> own + result((CompletableFuture<?>) object, walk, site));
    }
    ToLongFunction<Object> buffer = bufferOf(type);
    if (buffer != null) {
      return Shape.leaf(type, object -> own + buffer.applyAsLong(object));
    } else if (Serializable.class.isAssignableFrom(type)) {
      return Shape.holder(type, (object, walk) -> own + SerialParts.size(object, walk, site));
    }
    return Shapes.opaque(type, own, closed(type));
  }

  private static boolean isSmall(long number) {
    return number >= -CACHED_BOXES && number < CACHED_BOXES;
  }

  private static long result(CompletableFuture<?> future, Walk walk, Shapes.Site site) {
    if (!future.isDone()) {
      walk.gap = "a CompletableFuture in it has no result yet";
      return 0;
    }
    return future.isCompletedExceptionally() ? TRACE : walk.size(future.getNow(null), site);
  }

  /**
   * Returns what measures the array behind a class that tells its length, or null for any other.
   */
  private static @Nullable ToLongFunction<Object> bufferOf(Class<?> type) {
    if (type == BigInteger.class) {
      return number -> digits((BigInteger) number);
    } else if (type == BigDecimal.class) {
      long integer = Layout.instance(BigInteger.class);
      return number -> {
        BigInteger unscaled = ((BigDecimal) number).unscaledValue();
        return unscaled.bitLength() < Long.SIZE ? 0 : integer + digits(unscaled);
      };
    } else if (type == URI.class) {
      // It has its text, and that again in parts.
      return uri -> 2 * string(uri.toString()) + 2 * string("scheme");
    } else if (type == StringBuilder.class) {
      return text ->
          Layout.array(((StringBuilder) text).capacity(), bytesPerCharacter((StringBuilder) text));
    } else if (type == StringBuffer.class) {
      return text ->
          Layout.array(((StringBuffer) text).capacity(), bytesPerCharacter((StringBuffer) text));
    } else if (type == BitSet.class) {
      return bits -> Layout.array(((BitSet) bits).size() / Long.SIZE, Long.BYTES);
    } else if (ByteBuffer.class.isAssignableFrom(type)) {
      return buffer -> arrayBehind((ByteBuffer) buffer);
    }
    return null;
  }

  @SuppressWarnings("ByteBufferBackingArray") // A slice keeps the whole array alive.
  private static long arrayBehind(ByteBuffer bytes) {
    return bytes.isDirect()
        ? 0
        : Layout.array(bytes.hasArray() ? bytes.array().length : bytes.capacity(), 1);
  }

  private static long digits(BigInteger number) {
    return Layout.array(number.bitLength() / Integer.SIZE + 1, Integer.BYTES);
  }

  /** Returns what measures the part that a class has from its nearest JDK class, if any need. */
  static Shape.@Nullable Measure inheritedBy(Class<?> type, Class<?> ancestor, Shapes.Site site) {
    Shape.Measure contents = Containers.of(ancestor, site);
    if (contents != null && Containers.readsAsItsAncestor(type)) {
      return contents;
    } else if (Throwable.class.isAssignableFrom(ancestor)) {
      return (object, walk) -> TRACE;
    } else if (ancestor == Proxy.class) {
      return (object, walk) -> walk.size(Proxy.getInvocationHandler(object), site);
    } else if (!hasReferences(ancestor)
        || ancestor == AbstractMap.class
        || Date.class.isAssignableFrom(ancestor)) {
      return null;
    }
    return Shapes.opaque(type, 0, closed(ancestor)).measure();
  }

  private static boolean hasReferences(@Nullable Class<?> type) {
    return type != null
        && (hasReferences(type.getSuperclass())
            || Arrays.stream(type.getDeclaredFields())
                .anyMatch(
                    field ->
                        !field.getType().isPrimitive()
                            && !Modifier.isStatic(field.getModifiers())));
  }

  static String closed(Class<?> type) {
    return "the JDK does not show what a " + type.getName() + " holds";
  }
}
