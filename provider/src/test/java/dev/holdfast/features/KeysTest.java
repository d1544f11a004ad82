package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.KeyEquivalence;
import dev.holdfast.Reservation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A custom key equivalence, and a custom function from key to segment. */
class KeysTest extends CacheFixture {

  private record IgnoringCase(boolean collides) implements KeyEquivalence<String> {
    @Override
    public boolean equivalent(String first, String second) {
      return first.equalsIgnoreCase(second);
    }

    @Override
    public int hash(String key) {
      return collides ? 0 : key.toLowerCase(Locale.ROOT).hashCode();
    }
  }

  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false"})
  void equivalentKeysNameOneEntry(boolean collides, boolean byValue) {
    HoldfastCache<String, Integer> cache =
        cache(c -> c.setKeyEquivalence(new IgnoringCase(collides)).setStoreByValue(byValue));
    IntStream.range(0, 100).forEach(i -> cache.put("key" + i, i));
    for (int i = 0; i < 100; i++) {
      assertThat(cache.getAndPut("KEY" + i, -i), is(i));
      assertThat(cache.putIfAbsent("Key" + i, 0), is(false));
      assertThat(cache.invoke("kEy" + i, (entry, arguments) -> entry.getValue()), is(-i));
    }
    assertThat(cache.size(), is(100L));
    assertThat(cache.getAll(Set.of("keY1")), is(Map.of("keY1", -1)));
    IntStream.range(0, 100).forEach(i -> cache.remove("KeY" + i));
    assertThat(cache.size(), is(0L));
  }

  @Test
  void equivalentKeysShareALoadAndOvertakeIt() throws Exception {
    HoldfastCache<String, String> cache = cache(c -> c.setKeyEquivalence(new IgnoringCase(false)));
    Reservation<String, String> owner = cache.reserve("a");
    Future<String> follower = cache.getAsync("A", CacheFixture::unexpected);
    cache.remove("A");
    owner.fill("one");
    assertThat(follower.get(), is("one"));
    assertThat(cache.size(), is(0L));
  }

  @Test
  void aBulkCallMayHoldTwoKeysThatAreEquivalent() {
    Backend<String, String> backend = new Backend<>();
    backend.source = key -> "loaded";
    HoldfastCache<String, String> cache =
        cache(
            c ->
                backend
                    .writeThrough(backend.readThrough(c))
                    .setKeyEquivalence(new IgnoringCase(false)));
    assertThat(cache.getAll(Set.of("a", "A")), is(Map.of("a", "loaded", "A", "loaded")));
    assertThat(backend.calls, hasSize(1));
    cache.putAll(Map.of("b", "written", "B", "written"));
    assertThat(cache.size(), is(2L));
    cache.removeAll(Set.of("a", "A"));
    assertThat(cache.size(), is(1L));
  }

  @Test
  void anEquivalenceCanTellEqualKeysApart() {
    KeyEquivalence<Object> identity =
        new KeyEquivalence<>() {
          @Override
          public boolean equivalent(Object first, Object second) {
            return first == second;
          }

          @Override
          public int hash(Object key) {
            return 0;
          }
        };
    HoldfastCache<List<String>, Integer> cache = cache(c -> c.setKeyEquivalence(identity));
    List<List<String>> keys = Stream.<List<String>>generate(ArrayList::new).limit(50).toList();
    IntStream.range(0, 50).forEach(i -> cache.put(keys.get(i), i));
    assertThat(keys.stream().map(cache::get).toList(), is(IntStream.range(0, 50).boxed().toList()));
    assertThat(cache.get(new ArrayList<>()), nullValue());
  }

  /** A purge empties exactly one segment, which shows who lives there. */
  @ParameterizedTest
  @ValueSource(ints = {0, 4, -8, Integer.MIN_VALUE})
  void theSegmentFunctionGroupsKeysByItsNumberModuloTheSegments(int offset) {
    HoldfastCache<Integer, String> cache =
        cache(
            c ->
                c.setPolicy(EvictionPolicy.PURGE)
                    .setMaxSize(40)
                    .setSegments(4)
                    .setSegmentFunction(key -> key / 100 + offset));
    Set<Integer> expected = new HashSet<>(Set.of(250));
    for (int tenant = 0; tenant < 4; tenant++) {
      for (int key = 100 * tenant; key < 100 * tenant + 10; key++) {
        cache.put(key, "value");
        if (tenant != 2) {
          expected.add(key);
        }
      }
    }
    cache.put(250, "value");
    assertThat(keysOf(cache), is(expected));
  }
}
