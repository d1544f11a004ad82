package dev.holdfast.memory;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.stringContainsInOrder;

import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.time.DayOfWeek;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jol.info.GraphLayout;

class SizerTest {
  private static final Integer FREE_KEY = 0;

  static {
    System.setProperty("jol.magicFieldOffset", "true"); // For records.
    System.setProperty("jol.skipHotspotSAAttach", "true");
    System.setProperty("jol.skipDynamicAttach", "true");
  }

  private final List<String> warnings = new ArrayList<>();
  private final Sizer sizer = new Sizer(warnings::add);

  private long sizeOf(Object value) {
    return sizer.sizeOf(FREE_KEY, value);
  }

  static Stream<String> kinds() {
    return Samples.ALL.keySet().stream();
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void theEstimateIsNearWhatJolCounts(String kind) {
    Object value = Samples.ALL.get(kind).apply(12_345);
    Object other = Samples.ALL.get(kind).apply(54_321);

    double estimate = (double) sizeOf(value);

    double own =
        (double)
            (GraphLayout.parseInstance(value, other).totalSize()
                - GraphLayout.parseInstance(other).totalSize());
    assertThat(own / estimate, both(greaterThan(0.85)).and(lessThan(1.1)));
    assertThat(warnings, is(empty()));
  }

  static final class Holder {
    Object held;

    Holder(Object held) {
      this.held = held;
    }
  }

  @Test
  void whatIsSharedWithTheWholeJvmIsNotCounted() {
    long empty = sizeOf(new Holder(null));

    for (Object shared :
        List.of(
            getClass(),
            getClass().getClassLoader(),
            Thread.currentThread(),
            ForkJoinPool.commonPool(),
            DayOfWeek.MONDAY,
            Locale.ROOT,
            7L,
            true,
            getClass().getDeclaredMethods()[0],
            Logger.getGlobal())) {
      assertThat(shared.toString(), sizeOf(new Holder(shared)), is(empty));
    }
    assertThat(warnings, is(empty()));
  }

  @Test
  void aPartIsCountedOnceHoweverOftenItIsMet() {
    Holder cycle = new Holder(null);
    long alone = sizeOf(cycle);
    cycle.held = cycle;
    byte[] large = new byte[100_000];

    assertThat(sizeOf(cycle), is(alone));
    assertThat(
        sizeOf(Stream.generate(() -> new Holder(large)).limit(1000).toList()),
        both(greaterThan(116_000L)).and(lessThan(140_000L)));
    assertThat(sizer.sizeOf(large, new Holder(large)), is(sizeOf(large) + alone));
  }

  static final class Lazy extends AbstractList<String> {
    @Override
    public String get(int index) {
      throw new AssertionError("loaded");
    }

    @Override
    public int size() {
      throw new AssertionError("loaded");
    }
  }

  static final class LazyMap extends HashMap<String, String> {
    @Override
    public int size() {
      throw new AssertionError("loaded");
    }
  }

  @Test
  void aLazyCollectionIsNotLoadedEvenThroughAView() {
    for (Object lazy :
        List.of(
            new Lazy(),
            Collections.unmodifiableList(new Lazy()),
            Collections.synchronizedCollection(new Lazy()),
            Optional.of(new Lazy()),
            new LazyMap())) {
      assertThat(sizeOf(lazy), both(greaterThan(0L)).and(lessThan(200L)));
    }
    assertThat(warnings, contains(containsString("LazyMap")));
  }

  @Test
  void aHugeCollectionIsSampled() {
    List<Object> rows = new ArrayList<>();
    for (int i = 0; i < 300_000; i++) {
      rows.add(new byte[i < 150_000 ? 16 : 112]);
    }

    assertThat((double) sizeOf(rows), closeTo(300_000 * 84.5, 300_000 * 8));
    assertThat(warnings, is(empty()));
  }

  @Test
  void aValueThatCannotBeSizedIsNamedOnce() {
    Holder chain = null;
    for (int i = 0; i < 1_000_000; i++) {
      chain = new Holder(chain);
    }

    for (Object value :
        List.of(
            chain, chain, new ByteArrayInputStream(new byte[1000]), new CompletableFuture<>())) {
      assertThat(sizeOf(value), both(greaterThan(0L)).and(lessThan(100_000L)));
    }

    assertThat(
        warnings,
        contains(
            stringContainsInOrder(Holder.class.getName(), "too deep", "weigher"),
            containsString("ByteArrayInputStream"),
            containsString("no result yet")));
  }

  static Stream<Named<Object>> unevenValues() {
    Map<Integer, byte[]> growing = new LinkedHashMap<>();
    IntStream.range(0, 10_000).forEach(i -> growing.put(i, new byte[i / 20]));
    List<String> skewed = new ArrayList<>(IntStream.range(0, 600).mapToObj(i -> "s" + i).toList());
    skewed.set(7, "x".repeat(200_000));
    Map<String, String> roomy = new HashMap<>(4096);
    roomy.put("key", "value");
    StringBuilder wide = new StringBuilder();
    IntStream.range(0, 1000).forEach(i -> wide.append((char) (0x4e00 + i)));
    return Stream.of(
        Named.of("a map whose later values are larger", growing),
        Named.of("a list with one large element", skewed),
        Named.of("a map with room to spare", roomy),
        Named.of("a page with one wide character", "a".repeat(9001) + "\u20ac" + "a".repeat(999)),
        Named.of("a builder of wide characters", wide),
        Named.of("a slice of a buffer", ByteBuffer.allocate(4000).slice(10, 100)),
        Named.of("a pair", Map.entry("key", new byte[1000])),
        Named.of("a queue", new ConcurrentLinkedQueue<>(skewed.subList(100, 200))));
  }

  @ParameterizedTest
  @MethodSource("unevenValues")
  void whatAGlanceWouldMissIsCounted(Object value) {
    double estimate = (double) sizeOf(value);

    assertThat((double) GraphLayout.parseInstance(value).totalSize() / estimate, closeTo(1, 0.1));
    assertThat(warnings, is(empty()));
  }

  @Test
  void elementsThatLeadToEachOtherAreNotScaledUp() {
    Random random = new Random(1);
    for (int links : new int[] {1, 2, 5, 10, 50}) {
      for (int count : new int[] {200, 1000, 5000}) {
        List<Holder> graph = Stream.generate(() -> new Holder(null)).limit(count).toList();
        graph.forEach(
            node -> node.held = random.ints(links, 0, count).mapToObj(graph::get).toList());

        assertThat(sizeOf(graph), lessThan(10L * count * (80 + 8L * links)));
      }
    }
  }

  @Test
  void aViewOfAPartIsNamedAndOneThatThrowsFailsNoWrite() {
    AtomicBoolean broken = new AtomicBoolean();
    TreeMap<String, String> map =
        new TreeMap<>((a, b) -> broken.get() ? Integer.parseInt(a) : a.compareTo(b));
    map.put("b", "value");
    Object head = map.headMap("c");
    broken.set(true);

    sizeOf(new ArrayList<>(List.of(1, 2, 3)).subList(0, 1));
    sizeOf(new HashMap<>(Map.of(1, 2)).keySet());
    sizeOf(head);

    assertThat(
        warnings,
        contains(
            stringContainsInOrder("SubList", "shows a part"),
            stringContainsInOrder("KeySet", "shows a part"),
            containsString("NumberFormatException")));
  }
}
