package dev.holdfast.features;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Weighted;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class WeightTest extends CacheFixture {

  private record Parcel(long weight) implements Weighted {}

  @Test
  void aValuesOwnWeightOutranksTheOptionsWhichOutrankTheWeigher() {
    HoldfastCache<String, Object> cache = cache(c -> c.setWeigher((key, value) -> 10));
    cache.put("a", "plain");
    assertThat(cache.weight(), is(10L));
    cache.put("a", "plain", EntryOptions.ttl(ofDays(1)));
    assertThat(cache.weight(), is(10L));
    cache.put("a", "plain", EntryOptions.weight(200));
    assertThat(cache.weight(), is(200L));
    cache.put("a", new Parcel(3000), EntryOptions.weight(200));
    assertThat(cache.weight(), is(3000L));
    assertThat(cache.size(), is(1L));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 65_535, 65_536, 1L << 31, 1L << 32})
  void aWeightOfAnySizeIsKeptWhole(long weight) {
    HoldfastCache<String, Object> cache = cache();
    cache.put("a", new Parcel(weight));
    cache.put("a", new Parcel(weight));
    cache.put("b", new Parcel(1));
    assertThat(cache.weight(), is(weight + 1));
    cache.remove("a");
    assertThat(cache.weight(), is(1L));
  }

  @Test
  void anEntryWeighsOneUnlessItIsWeighed() {
    HoldfastCache<String, Object> cache = cache();
    cache.put("a", "plain");
    cache.put("b", new Parcel(5));
    cache.put("c", "plain", EntryOptions.weight(20));
    assertThat(cache.weight(), is(26L));
    cache.put("c", "plain");
    cache.remove("b");
    assertThat(cache.weight(), is(2L));
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#replacements")
  void theWeigherIsCalledOnceForEachWrite(Mutation mutation) {
    AtomicInteger calls = new AtomicInteger();
    HoldfastCache<String, Resource> cache =
        cache(c -> c.setWeigher((key, value) -> 10L * calls.incrementAndGet()));
    cache.put(Mutation.KEY, new Resource());
    mutation.apply(cache, new Resource());
    cache.get(Mutation.KEY);
    assertThat(calls.get(), is(2));
    assertThat(cache.weight(), is(20L));
  }

  @Test
  void loadedValuesAreWeighed() {
    Backend<String, String> backend = new Backend<>();
    backend.source = key -> key;
    HoldfastCache<String, String> cache =
        cache(c -> backend.readThrough(c).setWeigher((key, value) -> value.length()));
    cache.get("a");
    cache.getAll(Set.of("bb"));
    cache.invoke("cccc", (entry, arguments) -> entry.getValue());
    assertThat(cache.weight(), is(7L));
  }

  @Test
  void aBlockedWeigherHoldsUpNoOtherWrite() {
    Gate gate = new Gate();
    HoldfastCache<String, String> cache =
        cache(c -> c.setSegments(1).setWeigher((key, v) -> key.equals("a") ? gate.pass(5) : 1));
    Call<?> slow = Call.blocked(() -> cache.getAndPut("a", "one"));
    cache.put("b", "two");
    gate.open();
    slow.result();
    assertThat(cache.weight(), is(6L));
  }

  @Test
  void aValuesWeightIsReadOnceWhenItIsStored() {
    AtomicLong growing = new AtomicLong();
    HoldfastCache<String, Weighted> cache = cache();
    cache.put("a", () -> growing.addAndGet(7));
    assertThat(cache.weight(), is(7L));
    cache.remove("a");
    assertThat(cache.weight(), is(0L));
    assertThat(growing.get(), is(7L));
  }

  @ParameterizedTest
  @EnumSource
  void aWeightlessEntryIsNeverEvicted(EvictionPolicy policy) {
    HoldfastCache<Integer, Parcel> cache = cache(c -> c.setMaxSize(4).setPolicy(policy));
    cache.put(0, new Parcel(1));
    cache.put(0, new Parcel(0));
    IntStream.range(1, 100).forEach(key -> cache.put(key, new Parcel(1)));
    assertThat(cache.containsKey(0), is(true));
  }

  @ParameterizedTest
  @EnumSource
  void anEntryThatGrowsEvictsOthersNotItself(EvictionPolicy policy) {
    HoldfastCache<Integer, Parcel> cache = cache(c -> c.setMaxSize(10).setPolicy(policy));
    IntStream.range(0, 10).forEach(key -> cache.put(key, new Parcel(1)));
    cache.put(0, new Parcel(8));
    assertThat(cache.get(0), is(new Parcel(8)));
    assertThat(cache.weight(), lessThanOrEqualTo(10L));
  }

  @Test
  void aValueHeavierThanTheBoundRemovesItsPredecessorAndNothingElse() {
    HoldfastCache<String, Parcel> cache = cache(c -> c.setMaxSize(10));
    cache.put("a", new Parcel(1));
    cache.put("b", new Parcel(1));
    cache.put("a", new Parcel(11));
    assertThat(keysOf(cache), contains("b"));
  }

  @Test
  void aNegativeWeightIsRefusedByNameAndChangesNothing() {
    Backend<String, Object> backend = new Backend<>();
    HoldfastCache<String, Object> cache =
        cache(c -> backend.writeThrough(c).setWeigher((key, v) -> v.equals("bad") ? -2 : 1));
    cache.put("a", "good");
    assertRefused(() -> EntryOptions.weight(-1), "weight is -1");
    assertRefused(() -> cache.put("a", "bad"), "weight of -2");
    assertRefused(() -> cache.put("a", new Parcel(-3)), "Parcel gave a weight of -3");
    assertThat(cache.get("a"), is("good"));
    assertThat(backend.calls, contains("write a"));
  }

  @Test
  void optionsChainInEitherOrderAndAreImmutable() {
    EntryOptions.Chain ttlOnly = EntryOptions.ttl(ofSeconds(1));
    for (EntryOptions both : List.of(ttlOnly.weight(2), EntryOptions.weight(2).ttl(ofSeconds(1)))) {
      assertThat(both.getTtl(), is(Optional.of(ofSeconds(1))));
      assertThat(both.getWeight().orElseThrow(), is(2L));
    }
    assertThat(ttlOnly.getWeight().isPresent(), is(false));
  }
}
