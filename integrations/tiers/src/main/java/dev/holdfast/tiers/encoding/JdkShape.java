package dev.holdfast.tiers.encoding;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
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

  @SuppressWarnings("JavaUtilDate") // The values are the user's.
  static final List<JdkShape<?>> ALL =
      List.of(
          value(3, String.class, (it, out) -> out.putString(it), Input::string),
          value(4, Long.class, (it, out) -> out.putNumber(it), Input::number),
          value(5, Integer.class, (it, out) -> out.putNumber(it), Input::intValue),
          value(6, UUID.class, JdkShape::putUuid, in -> new UUID(in.longValue(), in.longValue())),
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
              JdkShape::putInstant,
              in -> Instant.ofEpochSecond(in.number(), in.number())),
          value(
              15,
              LocalDate.class,
              (it, out) -> out.putNumber(it.toEpochDay()),
              in -> LocalDate.ofEpochDay(in.number())),
          value(
              16,
              LocalDateTime.class,
              JdkShape::putDateTime,
              in -> LocalDate.ofEpochDay(in.number()).atTime(LocalTime.ofNanoOfDay(in.number()))),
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
          shared(22, HashMap.class, (it, out) -> putMap(it, out), JdkShape::map),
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
              in -> in.number() == 0 ? List.of(in.all()) : Arrays.stream(in.all()).toList()));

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

  private static void putInstant(Instant instant, Output out) {
    out.putNumber(instant.getEpochSecond());
    out.putNumber(instant.getNano());
  }

  private static void putDateTime(LocalDateTime time, Output out) {
    out.putNumber(time.toLocalDate().toEpochDay());
    out.putNumber(time.toLocalTime().toNanoOfDay());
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

  private static Object map(Input in) throws IOException {
    @Nullable Object[] parts = in.all();
    Map<@Nullable Object, @Nullable Object> map = new HashMap<>(parts.length);
    for (int i = 0; i < parts.length; i += 2) {
      map.put(parts[i], parts[i + 1]);
    }
    return map;
  }
}
