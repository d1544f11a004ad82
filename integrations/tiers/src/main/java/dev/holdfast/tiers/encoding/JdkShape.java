package dev.holdfast.tiers.encoding;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The shape of one of the JDK's common classes. The tags are part of the stored format. */
record JdkShape<T>(int tag, Class<T> type, boolean hasIdentity, Writer<T> writer, Reader reader)
    implements Shape {
  interface Writer<T> {
    void write(T object, Output out) throws IOException;
  }

  interface Reader {
    Object read(Input in) throws IOException;
  }

  private static final int STRING = 3;
  private static final int LONG = 4;
  private static final int INTEGER = 5;

  @SuppressWarnings("JavaUtilDate") // The values are the user's.
  static final List<JdkShape<?>> ALL =
      List.of(
          value(STRING, String.class, (it, out) -> out.putString(it), Input::string),
          value(LONG, Long.class, (it, out) -> out.putNumber(it), Input::number),
          value(INTEGER, Integer.class, (it, out) -> out.putNumber(it), Input::intValue),
          shared(6, UUID.class, JdkShape::putUuid, in -> new UUID(in.longValue(), in.longValue())),
          value(7, Boolean.class, (it, out) -> out.putNumber(it ? 1 : 0), in -> in.number() != 0),
          value(
              8,
              Double.class,
              (it, out) -> out.putLong(Double.doubleToLongBits(it)),
              in -> Double.longBitsToDouble(in.longValue())),
          value(
              9,
              Float.class,
              (it, out) -> out.putNumber(Float.floatToIntBits(it)),
              in -> Float.intBitsToFloat(in.intValue())),
          value(10, Short.class, (it, out) -> out.putNumber(it), in -> (short) in.number()),
          value(11, Byte.class, (it, out) -> out.putNumber(it), in -> (byte) in.number()),
          value(12, Character.class, (it, out) -> out.putNumber(it), in -> (char) in.number()),
          value(
              13,
              BigDecimal.class,
              JdkShape::putDecimal,
              in -> new BigDecimal(new BigInteger(in.bytes()), in.intValue())),
          value(
              14,
              Instant.class,
              Times::putInstant,
              in -> Instant.ofEpochSecond(in.number(), in.number())),
          value(
              15,
              LocalDate.class,
              (it, out) -> out.putNumber(it.toEpochDay()),
              in -> LocalDate.ofEpochDay(in.number())),
          value(16, LocalDateTime.class, Times::putDateTime, Times::dateTime),
          shared(
              17,
              Date.class,
              (it, out) -> out.putNumber(it.getTime()),
              in -> new Date(in.number())),
          shared(18, byte[].class, (it, out) -> out.putBytes(it), Input::bytes),
          shared(
              19,
              ArrayList.class,
              (it, out) -> out.putAll(it.toArray()),
              in -> new ArrayList<>(Arrays.asList(in.all()))),
          shared(
              20,
              HashSet.class,
              (it, out) -> out.putAll(it.toArray()),
              in -> new HashSet<>(Arrays.asList(in.all()))),
          shared(
              21,
              LinkedHashSet.class,
              (it, out) -> out.putAll(it.toArray()),
              in -> new LinkedHashSet<>(Arrays.asList(in.all()))),
          shared(22, HashMap.class, (it, out) -> putMap(it, out), in -> fill(new HashMap<>(), in)),
          // The JDK has one class for its unmodifiable lists of one or two, and one for the others.
          shared(
              23,
              List.of(0).getClass(),
              (it, out) -> out.putAll(it.toArray()),
              in -> List.of(in.all())),
          shared(
              24,
              List.of().getClass(),
              JdkShape::putUnmodifiable,
              in -> in.number() == 0 ? List.of(in.all()) : Arrays.stream(in.all()).toList()),
          shared(
              25,
              LinkedHashMap.class,
              (it, out) -> putLinkedMap(it, out),
              in -> fill(new LinkedHashMap<>(), in)),
          shared(26, long[].class, (it, out) -> putNumbers(it, out), JdkShape::numbers),
          shared(
              27,
              int[].class,
              (it, out) -> putNumbers(Arrays.stream(it).asLongStream().toArray(), out),
              in -> Arrays.stream(numbers(in)).mapToInt(Math::toIntExact).toArray()),
          value(
              28,
              BigInteger.class,
              (it, out) -> out.putBytes(it.toByteArray()),
              in -> new BigInteger(in.bytes())),
          value(
              29,
              Duration.class,
              Times::putDuration,
              in -> Duration.ofSeconds(in.number(), in.number())),
          shared(30, OffsetDateTime.class, Times::putOffsetTime, Times::offsetTime),
          shared(31, ZonedDateTime.class, Times::putZonedTime, Times::zonedTime));

  /** Spares the commonest keys and fields the search for their shape. */
  static boolean putIfCommon(Object object, Output out) {
    if (object instanceof String text) {
      out.putByte(STRING);
      out.putString(text);
    } else if (object instanceof Long number) {
      out.putByte(LONG);
      out.putNumber(number);
    } else if (object instanceof Integer number) {
      out.putByte(INTEGER);
      out.putNumber(number);
    } else {
      return false;
    }
    return true;
  }

  private static <T> JdkShape<T> value(int tag, Class<T> type, Writer<T> writer, Reader reader) {
    return new JdkShape<>(tag, type, /* hasIdentity= */ false, writer, reader);
  }

  private static <T> JdkShape<T> shared(int tag, Class<T> type, Writer<T> writer, Reader reader) {
    return new JdkShape<>(tag, type, /* hasIdentity= */ true, writer, reader);
  }

  @Override
  public void write(Object object, Output out) throws IOException {
    out.putByte(tag);
    writer.write(type.cast(object), out);
  }

  @Override
  public Object read(Input in) throws IOException {
    return reader.read(in);
  }

  private static void putUuid(UUID id, Output out) {
    out.putLong(id.getMostSignificantBits());
    out.putLong(id.getLeastSignificantBits());
  }

  private static void putDecimal(BigDecimal number, Output out) {
    out.putBytes(number.unscaledValue().toByteArray());
    out.putNumber(number.scale());
  }

  private static void putNumbers(long[] numbers, Output out) {
    out.putNumber(numbers.length);
    for (long number : numbers) {
      out.putNumber(number);
    }
  }

  private static long[] numbers(Input in) throws IOException {
    long[] numbers = new long[in.count()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = in.number();
    }
    return numbers;
  }

  /**
   * That of a stream takes null and that of {@code List.of} does not. Only the first gets copied.
   */
  @SuppressWarnings("ReferenceEquality")
  private static void putUnmodifiable(List<?> list, Output out) throws IOException {
    Object[] elements = list.toArray();
    out.putNumber(Arrays.asList(elements).contains(null) || List.copyOf(list) != list ? 1 : 0);
    out.putAll(elements);
  }

  private static void putMap(Map<?, ?> map, Output out) throws IOException {
    List<@Nullable Object> parts = new ArrayList<>(2 * map.size());
    map.forEach((key, value) -> Collections.addAll(parts, key, value));
    out.putAll(parts.toArray());
  }

  /** One that is in order of access is left to Java serialization. Only a trial shows the order. */
  private static void putLinkedMap(LinkedHashMap<?, ?> map, Output out) throws IOException {
    @SuppressWarnings("unchecked") // It is emptied first.
    Map<Integer, Integer> trial = (Map<Integer, Integer>) map.clone();
    trial.clear();
    List.of(1, 2, 1).forEach(key -> trial.put(key, key));
    if (trial.keySet().iterator().next() == 2) {
      throw new Output.NotPlain();
    }
    putMap(map, out);
  }

  private static Object fill(Map<@Nullable Object, @Nullable Object> map, Input in)
      throws IOException {
    @Nullable Object[] parts = in.all();

    for (int i = 0; i < parts.length; i += 2) {
      map.put(parts[i], parts[i + 1]);
    }
    return map;
  }
}
