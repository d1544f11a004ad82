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
import java.time.DayOfWeek;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.logging.Logger;
import java.util.stream.Stream;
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
}
