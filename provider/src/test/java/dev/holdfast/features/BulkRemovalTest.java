package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Reservation;
import java.nio.CharBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkRemovalTest extends CacheFixture {

  @Test
  void removePrefixTakesTheTextKeysThatStartWithIt() {
    HoldfastCache<Object, String> cache = cache();
    CharSequence buffer = CharBuffer.wrap("12:buffer");
    List.of("12", "12:a", buffer, "1", "x12", 123).forEach(key -> cache.put(key, "value"));
    assertThat(cache.removePrefix("12"), is(3L));
    assertThat(keysOf(cache), containsInAnyOrder("1", "x12", 123));
    assertThat(cache.removePrefix("none"), is(0L));
    assertThat(cache.removePrefix(""), is(2L));
  }

  @Test
  void removeIfCoversEverySegmentAndCountsLiveEntriesOnly() {
    HoldfastCache<Integer, String> cache = cache(c -> c.setSegments(16));
    IntStream.range(0, 1000).forEach(key -> cache.put(key, "value"));
    cache.put(0, "expired", EntryOptions.ttl(Duration.ofNanos(1)));
    clock.advance(Duration.ofNanos(1));
    assertThat(cache.removeIf(key -> key % 2 == 0), is(499L));
    assertThat(cache.size(), is(500L));
    assertThat(keysOf(cache).stream().allMatch(key -> key % 2 == 1), is(true));
  }

  @Test
  void itGoesThroughTheWriterListenersAndStatistics() {
    Backend<String, String> backend = new Backend<>();
    HoldfastCache<String, String> cache =
        cache(c -> backend.writeThrough(c).setStatisticsEnabled(true));
    cache.putAll(Map.of("a1", "value", "a2", "value", "b1", "value"));
    backend.calls.clear();
    List<String> events = Heard.events(cache);
    assertThat(cache.removePrefix("a"), is(2L));
    assertThat(backend.calls, containsInAnyOrder("delete a1", "delete a2"));
    assertThat(events, containsInAnyOrder("REMOVED a1", "REMOVED a2"));
    assertThat(cache.stats().removals(), is(2L));
  }

  @Test
  void itDiscardsTheLoadsOfMatchingKeysOnly() {
    HoldfastCache<String, String> cache = cache();
    List<Reservation<String, String>> loads = List.of(cache.reserve("a1"), cache.reserve("b1"));
    assertThat(cache.removePrefix("a"), is(0L));
    loads.forEach(load -> load.fill("value"));
    assertThat(keysOf(cache), contains("b1"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theScanBlocksNeitherReadersNorWriters(boolean writer) {
    Backend<Integer, String> backend = new Backend<>();
    HoldfastCache<Integer, String> cache =
        cache(c -> backend.writeThrough(c).setWriteThrough(writer).setSegments(1));
    IntStream.range(0, 10).forEach(key -> cache.put(key, "value"));
    Gate gate = new Gate();
    Call<Long> scan = Call.blocked(() -> cache.removeIf(key -> gate.pass(key < 10)));
    assertThat(cache.get(0), is("value"));
    IntStream.range(0, 1000).forEach(key -> cache.put(key, "the table grows"));
    gate.open();
    assertThat(scan.result(), is(10L));
    assertThat(cache.size(), is(990L));
  }

  @Test
  void aTestThatThrowsReachesTheCallerAndLeavesTheCacheUsable() {
    HoldfastCache<String, String> cache = cache();
    cache.put("not a number", "value");
    assertThrows(
        NumberFormatException.class, () -> cache.removeIf(key -> Integer.parseInt(key) > 0));
    assertThat(cache.removeIf(key -> true), is(1L));
  }

  @Test
  void underStoreByValueTheTestCannotChangeTheCachesKeys() {
    HoldfastCache<List<String>, String> cache = cache(c -> c.setStoreByValue(true));
    cache.put(new ArrayList<>(List.of("a")), "value");
    assertThat(cache.removeIf(key -> !key.add("b")), is(0L));
    assertThat(keysOf(cache), contains(List.of("a")));
  }
}
