package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastConfiguration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Keys with one hash code cost logarithmic work each, so nobody can flood a cache with them. */
class CollisionTest extends Fixture {
  /** In a list, a key among 4,096 would cost 2,048 comparisons for each search. */
  private static final long MAX_COMPARISONS_PER_KEY = 600;

  /** Stands in for a string, whose comparisons cannot be counted. */
  private record Counted(String text, AtomicLong allowance) implements Comparable<Counted> {
    @Override
    public int compareTo(Counted other) {
      spend();
      return text.compareTo(other.text);
    }

    @Override
    public boolean equals(Object other) {
      spend();
      return other instanceof Counted key && text.equals(key.text);
    }

    @Override
    public int hashCode() {
      return text.hashCode();
    }

    /** Fails at once, since quadratic work would take minutes to end. */
    private void spend() {
      if (allowance.decrementAndGet() < 0) {
        throw new AssertionError(
            "More than " + MAX_COMPARISONS_PER_KEY + " comparisons for each key");
      }
    }
  }

  /** How many comparisons the keys have left. */
  private final AtomicLong allowance = new AtomicLong(Long.MAX_VALUE);

  /** Returns 2^bits strings made of "Aa" and "BB", which have the same hash code. */
  private static List<String> colliding(int bits) {
    List<String> strings = List.of("");
    for (int bit = 0; bit < bits; bit++) {
      strings = strings.stream().flatMap(start -> Stream.of(start + "BB", start + "Aa")).toList();
    }
    assertThat(strings.stream().map(String::hashCode).distinct().count(), is(1L));
    return strings;
  }

  private List<Counted> counted(int bits) {
    return colliding(bits).stream().map(text -> new Counted(text, allowance)).toList();
  }

  private HoldfastConfiguration<Counted, String> byReference() {
    return this.<Counted, String>configuration().setStoreByValue(false);
  }

  private void assertCheap(List<Counted> keys, Runnable work) {
    allowance.set(MAX_COMPARISONS_PER_KEY * keys.size());
    try {
      work.run();
    } finally {
      allowance.set(Long.MAX_VALUE);
    }
  }

  @Test
  void sixtyFiveThousandCollidingKeysGoInWithFewComparisons() {
    List<Counted> keys = counted(16);
    var cache = create(byReference());

    assertCheap(keys, () -> keys.forEach(key -> cache.put(key, "value")));

    assertThat(cache.size(), is(65_536L));
  }

  @Test
  void collidingStringsAreKeptApart() {
    List<String> keys = colliding(12);
    var cache = create(strings());

    keys.forEach(key -> cache.put(key, key));

    assertThat(contents(cache).size(), is(keys.size()));
    keys.forEach(key -> assertThat(cache.getAndRemove(key), is(key)));
  }

  @ParameterizedTest
  @EnumSource(names = {"PUT_IF_ABSENT", "INVOKE_SET"})
  void evictionOfCollidingKeysIsCheap(Write write) {
    List<Counted> keys = counted(12);
    var cache = create(byReference().setMaxSize(3000));

    assertCheap(keys, () -> keys.forEach(key -> write.run(cache, key, "old", "new")));

    assertThat(cache.size(), is(3000L));
  }

  @Test
  void bulkCallsOnCollidingKeysAreCheap() {
    List<Counted> keys = counted(12);
    Map<Counted, String> entries =
        keys.stream().collect(Collectors.toMap(key -> key, Counted::text));
    Backend<Counted, String> store = new Backend<>();
    var cache = create(store.writing(store.loading(byReference())));

    assertCheap(keys, () -> cache.putAll(entries));
    cache.clear();
    assertCheap(keys, () -> assertThat(cache.getAll(entries.keySet()).size(), is(keys.size())));
    assertCheap(keys, cache::removeAll);

    assertThat(store.rows.size(), is(0));
  }
}
