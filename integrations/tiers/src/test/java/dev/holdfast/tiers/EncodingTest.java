package dev.holdfast.tiers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.aMapWithSize;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.Codec;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.KeyEquivalence;
import dev.holdfast.copy.Graphs;
import dev.holdfast.copy.Picture;
import dev.holdfast.testing.Release;
import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingTest {
  private static final String PERSISTENT = "disk=1MB persistent=true";
  private static final String ALLOWED = PERSISTENT + " disk-allow=dev.holdfast.**,Book*";

  @RegisterExtension final Rig rig = new Rig();

  record Box(Object content) implements Serializable {}

  /** Its equals leaves out the note, and every instance has one hash code. */
  record Isbn(int number, String note) implements Serializable {
    @Override
    public boolean equals(Object other) {
      return other instanceof Isbn isbn && number == isbn.number;
    }

    @Override
    public int hashCode() {
      return 1;
    }
  }

  static Stream<Object> everyday() {
    List<Object> shared = new ArrayList<>(List.of("twice"));
    return Stream.of(
        "",
        "\uD800 alone",
        Long.MIN_VALUE,
        -1,
        (short) 3,
        (byte) -4,
        '\uFFFF',
        Float.NaN,
        -0.0,
        true,
        new UUID(-1, 2),
        new BigDecimal("-1.50"),
        Instant.MIN,
        LocalDate.MAX,
        LocalDateTime.MIN,
        ZonedDateTime.parse("2020-01-02T03:04:05Z[Europe/Oslo]"),
        new java.sql.Timestamp(5),
        new Box(new String[][] {{"a", null}}),
        new Box(new int[] {1}),
        new Box(new Object[] {shared, shared}),
        List.of(1),
        List.of(1, 2, 3),
        List.of(),
        Stream.of(1).toList(),
        Stream.of(1, null, 3).toList(),
        new HashMap<>(Map.of(1, new LinkedHashSet<>(List.of(3, 2)))),
        new LinkedHashMap<>(Map.of(1, 2)),
        new LinkedHashMap<>(1, 1, /* accessOrder= */ true),
        new long[] {Long.MIN_VALUE},
        BigInteger.TEN.negate(),
        Duration.ofNanos(-1),
        OffsetDateTime.MAX,
        new Box(Thread.State.NEW),
        Collections.nCopies(10_000, 0),
        new Box(String.class));
  }

  private static String pictureOf(Object value) {
    return new Picture(value).toString();
  }

  @ParameterizedTest
  @MethodSource("everyday")
  void aValueComesBackInTheNextRunAsJavaSerializationWouldGiveIt(Object value) throws Exception {
    try (Cache<Integer, Object> cache = rig.open(ALLOWED)) {
      cache.put(1, value);
    }
    assertThat(pictureOf(rig.open(ALLOWED).get(1)), is(pictureOf(Graphs.roundTrip(value))));
  }

  @Test
  void soDoesAnyGraph() throws Exception {
    Cache<Integer, Object> cache = rig.open("off-heap=16MB");
    for (int seed = 0; seed < 3000; seed++) {
      Object graph = Graphs.generate(seed, 1 + seed % 8);
      Object expected;
      try {
        expected = Graphs.roundTrip(graph);
      } catch (IOException | RuntimeException e) {
        continue; // Serialization cannot close some cycles, such as one through List.of.
      }
      cache.put(1, graph);
      assertThat("seed " + seed, pictureOf(cache.get(1)), is(pictureOf(expected)));
    }
  }

  @Test
  void keysAreTheSameWhenEqualsSaysSo() {
    try (Cache<Object, String> cache = rig.open(ALLOWED + " max-size=10")) {
      cache.put(new Isbn(1, "first"), "old");
      cache.put(new Isbn(2, "first"), "other");
      cache.put(new byte[] {1}, "array");
      assertThat(cache.get(new Isbn(1, "second")), is("old"));
      cache.put(new Isbn(1, "third"), "new");
      assertThat(cache.get(new Isbn(1, "second")), is("new"));
    }
    HoldfastCache<Object, String> cache = rig.open(ALLOWED);
    assertThat(cache.size(), is(3L));
    assertThat(cache.get(new byte[] {1}), is("array"));
    assertThat(cache.getAndRemove(new Isbn(1, "fourth")), is("new"));
    assertThat(cache.get(new Isbn(2, "fifth")), is("other"));
  }

  @Test
  void aKeyEquivalenceCounts() {
    KeyEquivalence<String> anyCase =
        new KeyEquivalence<>() {
          @Override
          public int hash(String key) {
            return key.toLowerCase(Locale.ROOT).hashCode();
          }

          @Override
          public boolean equivalent(String first, String second) {
            return first.equalsIgnoreCase(second);
          }
        };
    Cache<String, String> cache =
        rig.open(
            "off-heap=1MB", new HoldfastConfiguration<String, String>().setKeyEquivalence(anyCase));
    cache.put("Dune", "v");
    assertThat(cache.get("DUNE"), is("v"));
  }

  @Test
  void aKeyThatCouldNeverBeFoundAgainIsNotStored() {
    HoldfastCache<Object, String> cache = rig.open("off-heap=1MB max-size=10 store-by-value=false");
    Object key = new Box(new AtomicInteger());
    cache.put(key, "v");
    assertThat(cache.get(key), is(nullValue()));
    assertThat(cache.size(), is(0L));
    rig.assertWarned("does not equal its own copy");
  }

  @Test
  void whatCannotBeStoredIsRefusedByNameAndTheOldValueStays() {
    Cache<Integer, Object> cache = rig.open(PERSISTENT + " disk-allow=maxbytes=1000");
    cache.put(1, "old");
    Map.of(
            new Box(1),
            "disk-allow=" + Box.class.getName(),
            List.of(new Object()),
            "java.lang.Object is not Serializable",
            new byte[2000],
            "raise maxbytes in disk-allow",
            Collections.nCopies(20_000, 0),
            "raise maxbytes in disk-allow")
        .forEach(
            (value, wayOut) ->
                assertThat(
                    assertThrows(CacheException.class, () -> cache.put(1, value)).getMessage(),
                    containsString(wayOut)));
    assertThat(cache.get(1), is("old"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"off-heap=1MB", "disk=1MB"})
  void aTierThatEndsWithItsProcessTakesAnyClassOfAnyLoader(String tiers) throws Exception {
    Cache<Integer, Object> cache = rig.open(tiers);
    Object book = book("record Book(String title)", "new Book(\"Dune\")");
    cache.put(1, book);
    cache.put(2, new TreeMap<>(Map.of(1, book)));
    assertThat(cache.get(1), is(book));
    assertThat(cache.get(2), is(Map.of(1, book)));
  }

  private Object book(String declaration, String expression) throws Exception {
    String source =
        "public %s implements java.io.Serializable { %s private static final long serialVersionUID = 1; public static Object make() { return %s; } }"
            .formatted(
                declaration.replaceFirst("\\{.*", ""),
                declaration.replaceFirst("[^{]*\\{?", ""),
                expression);
    return Release.of(rig.directory, "Book", source)
        .loadClass("Book")
        .getMethod("make")
        .invoke(null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          record Book(int pages)  | new Book(1) | record Book(int pages, int year) | new Book(1, 2)
          class Book { int pages; | new Book()  | class Book { long pages;         | new Book()
          class Book { int pages; | new Book()  | class Book { int year;           | new Book()
          enum Book { A, B;       | A           | enum Book { B;                   | B
          """)
  void aChangedClassIsAMissAndAnUnchangedOneIsNot(
      String before, String made, String after, String madeAfter) throws Exception {
    for (String release : List.of(before, after)) {
      Object old = book(before, made);
      try (CacheManager manager = rig.manager(ALLOWED, old.getClass().getClassLoader())) {
        Cache<Object, Object> cache = manager.createCache(Rig.NAME, new HoldfastConfiguration<>());
        cache.putAll(
            Map.of("plain", old, "serialized", new TreeMap<>(Map.of(1, old)), "other", "v"));
      }
      ClassLoader next =
          book(release, release.equals(before) ? made : madeAfter).getClass().getClassLoader();
      try (CacheManager manager = rig.manager(ALLOWED, next)) {
        Cache<Object, Object> cache = manager.createCache(Rig.NAME, new HoldfastConfiguration<>());
        assertThat(Rig.contents(cache), aMapWithSize(release.equals(before) ? 3 : 1));
      }
    }
    rig.assertWarned("is outdated");
  }

  record Constant(String answer) implements InvocationHandler, Serializable {
    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) {
      return answer;
    }
  }

  @Test
  void aProxyIsAdmittedByItsInterfacesAndHandlerWhateverItIsCalled() {
    String settings = ALLOWED + ",java.lang.reflect.Proxy";
    try (Cache<Integer, Object> cache = rig.open(settings)) {
      cache.put(
          1,
          Proxy.newProxyInstance(
              getClass().getClassLoader(), new Class<?>[] {Runnable.class}, new Constant("v")));
    }
    assertThat(rig.open(settings).get(1).toString(), is("v"));
  }

  @Test
  void whatTheAllowListNoLongerAdmitsIsNotReadAndDoesNotComeBack() {
    try (Cache<Object, Object> cache = rig.open(ALLOWED)) {
      cache.putAll(Map.of(1, new Box("value"), new Box("key"), 2));
    }
    try (Cache<Object, Object> cache = rig.open(PERSISTENT)) {
      assertThat(Rig.contents(cache), is(Map.of()));
    }
    rig.assertWarned("is not on the allow-list");
    assertThat(rig.open(ALLOWED).size(), is(0L));
  }

  @Test
  void soIsAChangedExternalizable() throws Exception {
    String source =
        """
        import java.io.*;
        public class Book implements Externalizable {
          private static final long serialVersionUID = 1;
          int pages, %s;
          public void writeExternal(ObjectOutput out) throws IOException { out.writeInt(%1$s); }
          public void readExternal(ObjectInput in) throws IOException { %1$s = in.readInt(); }
        }
        """;
    List<Boolean> found = new ArrayList<>();
    for (String field : List.of("year", "year", "price")) {
      ClassLoader release = Release.of(rig.directory, "Book", source.formatted(field));
      try (CacheManager manager = rig.manager(ALLOWED, release)) {
        Cache<Object, Object> cache = manager.createCache(Rig.NAME, new HoldfastConfiguration<>());
        found.add(cache.containsKey(1));
        cache.put(1, release.loadClass("Book").getConstructor().newInstance());
      }
    }
    assertThat(found, is(List.of(false, true, false)));
  }

  /** Takes what Java serialization cannot. */
  public static class PathCodec implements Codec {
    @Override
    public byte[] encode(Object path) {
      return path.toString().getBytes(UTF_8);
    }

    @Override
    public Object decode(byte[] bytes) {
      return Path.of(new String(bytes, UTF_8));
    }
  }

  @Test
  void aCodecTakesThePlaceOfSerialization() {
    String settings = PERSISTENT + " max-size=10 tier-codec=" + PathCodec.class.getName();
    Map<Object, Path> entries = Map.of(Path.of("key"), Path.of("a"), 7L, Path.of("b"));
    try (Cache<Object, Path> cache = rig.open(settings)) {
      cache.putAll(entries);
    }
    assertThat(rig.<Object, Path>open(settings).getAll(entries.keySet()), is(entries));
  }

  public static final class OtherCodec extends PathCodec {}

  @ParameterizedTest
  @ValueSource(strings = {"none", "dev.holdfast.tiers.EncodingTest$OtherCodec"})
  void anotherCodecReadsNothingOfWhatTheFirstWrote(String other) {
    try (Cache<String, Path> cache =
        rig.open(PERSISTENT + " tier-codec=" + PathCodec.class.getName())) {
      cache.put("k", Path.of("a"));
    }
    assertThat(rig.open(PERSISTENT + " tier-codec=" + other).size(), is(0L));
    rig.assertWarned("its tier-codec has changed");
  }
}
