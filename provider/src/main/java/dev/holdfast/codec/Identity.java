package dev.holdfast.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.holdfast.copy.Copier;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that are the same for equal keys, in any JVM. Java serialization alone does not give that:
 * it records which parts are one instance, the class and capacity of a collection, the order of a
 * hash table, and fields that only cache something.
 *
 * <p>So each part of a key is reduced on its own, to a tag and its content. The JDK's common types
 * are reduced to what their {@code equals} looks at. Any other object is serialized one level deep,
 * with each object that it refers to replaced by that one's identity.
 */
public final class Identity {
  private static final int MAX_DEPTH = 64;

  /** Types whose text is specified, and equal exactly when they are. */
  private static final Set<Class<?>> BY_TEXT =
      Set.of(
          String.class,
          Long.class,
          Integer.class,
          Short.class,
          Byte.class,
          Character.class,
          Boolean.class,
          BigInteger.class,
          BigDecimal.class,
          UUID.class,
          Locale.class,
          Currency.class);

  /** What stands in for an immutable collection or an EnumSet in a stream. */
  private static final Set<String> COLLECTION_PROXIES =
      Set.of("java.util.CollSer", "java.util.EnumSet$SerializationProxy");

  private final Copier copier;

  public Identity(String cacheName) {
    this.copier = new Copier(cacheName);
  }

  public byte[] of(Object key) throws IOException {
    return of(key, 0);
  }

  /** Returns whether the key may keep a hash code that another JVM would not give it. */
  public static boolean isHibernates(Object key) {
    return key.getClass().getName().startsWith("org.hibernate.");
  }

  @SuppressWarnings("JavaUtilDate") // The keys are the user's.
  private byte[] of(@Nullable Object part, int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new Refusal(
          "it refers to itself, or is nested more than " + MAX_DEPTH + " deep; use a simpler key");
    }
    if (part == null) {
      return tagged('0', List.of());
    } else if (BY_TEXT.contains(part.getClass())) {
      return text(part.getClass(), part.toString());
    } else if (part instanceof Enum<?> constant) {
      return text(constant.getDeclaringClass(), constant.name());
    } else if (part instanceof Date date
        && !part.getClass().getName().equals("java.sql.Timestamp")) {
      return text(Date.class, Long.toString(date.getTime()));
    } else if (part instanceof Double || part instanceof Float) {
      return text(
          part.getClass(), Long.toString(Double.doubleToLongBits(((Number) part).doubleValue())));
    } else if (part instanceof Object[] array) {
      return tagged('a', each(Arrays.asList(array), depth));
    } else if (part instanceof List<?> list && hasPlainEquals(part)) {
      return tagged('l', each(list, depth));
    } else if (part instanceof Set<?> set && hasPlainEquals(part)) {
      return tagged('s', sorted(each(set, depth)));
    } else if (part instanceof Map<?, ?> map && hasPlainEquals(part)) {
      return tagged('m', sorted(pairs(map, depth)));
    } else if (COLLECTION_PROXIES.contains(part.getClass().getName())) {
      return of(copier.copy(part), depth);
    } else if (isHibernates(part)) {
      return hibernateKey(part, depth);
    }
    return serialized(requireNonNull(Unpaged.replacing(part)), depth);
  }

  /** A collection with an {@code equals} of its own may count more than its elements. */
  private static boolean hasPlainEquals(Object collection) {
    try {
      return collection
          .getClass()
          .getMethod("equals", Object.class)
          .getDeclaringClass()
          .getName()
          .startsWith("java.");
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Every object has equals", e);
    }
  }

  private List<byte[]> each(Collection<?> parts, int depth) throws IOException {
    List<byte[]> reduced = new ArrayList<>();
    for (Object part : parts) {
      reduced.add(of(part, depth + 1));
    }
    return reduced;
  }

  private List<byte[]> pairs(Map<?, ?> map, int depth) throws IOException {
    List<byte[]> reduced = new ArrayList<>();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      reduced.add(tagged('p', each(Arrays.asList(entry.getKey(), entry.getValue()), depth)));
    }
    return reduced;
  }

  private static List<byte[]> sorted(List<byte[]> parts) {
    parts.sort(Arrays::compareUnsigned);
    return parts;
  }

  /** Hibernate's keys store their hash code, which differs between JVMs if an enum went into it. */
  private byte[] hibernateKey(Object key, int depth) throws IOException {
    Map<String, Field> fields = new TreeMap<>();
    for (Field field : key.getClass().getDeclaredFields()) {
      if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
        fields.put(field.getName(), field);
      }
    }
    if (fields.remove("hashCode") == null || key.getClass().getSuperclass() != Object.class) {
      return serialized(key, depth);
    }
    List<@Nullable Object> parts = new ArrayList<>(List.of(key.getClass().getName()));
    try {
      for (Field field : fields.values()) {
        field.setAccessible(true);
        parts.add(field.get(key));
      }
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
    return tagged('h', each(parts, depth));
  }

  @SuppressWarnings(
      "ReturnValueIgnored") // A hash code that is cached lazily must be there every time.
  private byte[] serialized(Object part, int depth) throws IOException {
    part.hashCode();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new OneLevel(bytes, depth)) {
      out.writeObject(part);
    } catch (NotSerializableException e) {
      throw new Refusal(
          e.getMessage()
              + " is not Serializable; make it so, or give redis-codec a Codec that can identify the key");
    }
    return tagged('j', List.of(bytes.toByteArray()));
  }

  private final class OneLevel extends ObjectOutputStream {
    private final int depth;

    /**
     * One instance for equal parts, so a repeat is a back reference whether or not it was shared.
     */
    private final Map<ByteBuffer, byte[]> seen = new HashMap<>();

    private boolean pastRoot;

    OneLevel(OutputStream out, int depth) throws IOException {
      super(out);
      this.depth = depth;
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object part) throws IOException {
      if (!pastRoot) {
        pastRoot = true;
        return part;
      }
      return seen.computeIfAbsent(ByteBuffer.wrap(of(part, depth + 1)), ByteBuffer::array);
    }

    /** The name alone: a computed serialVersionUID changes with the compiler. */
    @Override
    protected void writeClassDescriptor(ObjectStreamClass described) throws IOException {
      writeUTF(described.getName());
    }
  }

  private static byte[] text(Class<?> type, String text) {
    ByteBuffer chars = ByteBuffer.allocate(text.length() * Character.BYTES);
    chars.asCharBuffer().put(text); // Unlike a charset, this keeps a lone surrogate.
    return tagged('t', List.of(type.getName().getBytes(UTF_8), chars.array()));
  }

  private static byte[] tagged(char tag, List<byte[]> parts) {
    int size = 1 + parts.stream().mapToInt(part -> Integer.BYTES + part.length).sum();
    ByteBuffer bytes = ByteBuffer.allocate(size).put((byte) tag);
    parts.forEach(part -> bytes.putInt(part.length).put(part));
    return bytes.array();
  }
}
