package dev.holdfast.memory;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Everyday kinds of value. Each number gives one that shares nothing with the others. */
@SuppressWarnings({"JavaUtilDate", "JdkObsolete", "UnnecessaryStringBuilder"}) // Users have them.
final class Samples {
  record Address(String street, String city, int zip) implements Serializable {}

  record Customer(
      long id, String name, Address address, LocalDate since, BigDecimal balance, List<String> tags)
      implements Serializable {}

  static final class Tags extends ArrayList<String> {
    final long stamp = 1;
  }

  static final Map<String, IntFunction<Object>> ALL = new LinkedHashMap<>();

  static {
    ALL.put("short string", i -> "value " + i);
    ALL.put("long string", i -> "x".repeat(2000) + i);
    ALL.put("wide string", i -> "\u4e66".repeat(100) + i);
    ALL.put("bytes", i -> new byte[100 + i % 900]);
    ALL.put("longs", i -> new long[40]);
    ALL.put(
        "row",
        i ->
            new Object[] {
              1000L + i, "title " + i, true, null, 1.5 * i, new UUID(i, i), new Date(i)
            });
    ALL.put("record", Samples::customer);
    ALL.put("hash map", i -> filled(new HashMap<>(), 10, i));
    ALL.put("tree map", i -> filled(new TreeMap<>(), 30, i));
    ALL.put("linked map", i -> filled(new LinkedHashMap<>(), 3, i));
    ALL.put("concurrent map", i -> filled(new ConcurrentHashMap<>(), 20, i));
    ALL.put("immutable map", i -> Map.copyOf(filled(new HashMap<>(), 10, i)));
    ALL.put("hash set", i -> new HashSet<>(words(20, i)));
    ALL.put("linked list", i -> new LinkedList<>(words(20, i)));
    ALL.put("view", i -> Collections.unmodifiableList(new ArrayList<>(words(20, i))));
    ALL.put("subclass", i -> words(20, i).stream().collect(Collectors.toCollection(Tags::new)));
    ALL.put("result", i -> IntStream.range(0, 700).mapToObj(Samples::customer).toList());
    ALL.put(
        "odds and ends",
        i ->
            List.of(
                URI.create("urn:book:" + i),
                ZonedDateTime.of(2000, 1, 1, 1, 1, 1, i % 1000, ZoneOffset.UTC),
                BigInteger.TEN.pow(40 + i % 5),
                new StringBuilder("text"),
                new AtomicReference<>("held " + i)));
  }

  private Samples() {}

  static Customer customer(int i) {
    return new Customer(
        i,
        "Customer " + i,
        new Address(i + " High Street", "Town " + i, i),
        LocalDate.ofEpochDay(i),
        BigDecimal.valueOf(1000 + i, 2),
        List.copyOf(words(3, i)));
  }

  private static List<String> words(int count, int i) {
    return IntStream.range(0, count).mapToObj(word -> "word " + word + " of " + i).toList();
  }

  private static Map<String, Long> filled(Map<String, Long> map, int count, int i) {
    words(count, i).forEach(word -> map.put(word, 1000L + i));
    return map;
  }
}
