package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.notNullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.core.Invariants;
import dev.holdfast.testing.Task;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An iterator returns live entries, puts up with any change, and holds nothing. */
class IteratorTest extends Fixture {
  private static void fill(Cache<String, String> cache, String prefix, int count) {
    IntStream.range(0, count).forEach(number -> cache.put(prefix + number, "value"));
  }

  @Test
  void entryThatExpiresDuringTheWalkIsSkippedEvenAfterHasNext() {
    var cache = create(strings().setExpireAfterWrite(TTL));
    fill(cache, "early", 200);
    clock.advance(TTL.dividedBy(2));
    fill(cache, "late", 20);
    Iterator<Cache.Entry<String, String>> entries = cache.iterator();
    assertThat(entries.hasNext(), is(true));

    clock.advance(TTL.dividedBy(2));

    List<String> keys = new ArrayList<>();
    entries.forEachRemaining(entry -> keys.add(entry.getKey()));
    assertThat(keys, hasSize(20));
    assertThat(keys, everyItem(containsString("late")));
  }

  @Test
  void nextKeepsThePromiseOfHasNext() {
    var cache = create(strings());
    cache.put("key", "value");
    Iterator<Cache.Entry<String, String>> entries = cache.iterator();
    assertThat(entries.hasNext(), is(true));

    cache.remove("key");

    assertThat(entries.next().getValue(), is("value"));
    assertThat(entries.hasNext(), is(false));
    assertThrows(NoSuchElementException.class, entries::next);
  }

  @Test
  void entryPresentThroughoutIsReturnedOnceWhileTheTableGrows() {
    var cache = create(strings());
    fill(cache, "steady", 100);
    List<String> steady = new ArrayList<>();

    for (Cache.Entry<String, String> entry : cache) {
      if (entry.getKey().startsWith("steady")) {
        steady.add(entry.getKey());
        fill(cache, "added" + steady.size() + "-", 50);
        cache.put(entry.getKey(), "updated");
      }
    }

    assertThat(steady, hasSize(100));
    assertThat(Set.copyOf(steady), hasSize(100));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void walkSurvivesConcurrentWritesEvictionAndClear(boolean wired) {
    var cache = create((wired ? wired() : strings()).setMaxSize(100).setExpireAfterWrite(TTL));
    Task<?> writer =
        run(
            () -> {
              Random random = new Random(1);
              for (int round = 0; round < 100; round++) {
                fill(cache, "key" + random.nextInt(4) + "-", 60);
                switch (random.nextInt(4)) {
                  case 0 -> cache.clear();
                  case 1 -> cache.removeAll();
                  case 2 -> clock.advance(TTL);
                  default -> {}
                }
              }
            });

    do {
      for (Cache.Entry<String, String> entry : cache) {
        assertThat(entry.getKey(), containsString("key"));
        assertThat(entry.getValue(), is("value"));
      }
    } while (!writer.isDone());

    writer.get();
  }

  @Test
  void abandonedIteratorHoldsNothing() {
    Probe probe = new Probe(this, Piece.RELEASE_HOOK);
    List.of("a", "b", "c").forEach(key -> probe.cache.put(key, probe.newValue(key)));
    Iterator<Cache.Entry<Object, Object>> entries = probe.cache.iterator();
    entries.next();
    assertThat(entries.hasNext(), is(true));

    Invariants.check(probe.cache);
    run(probe.cache::removeAll).get();

    probe.values.forEach(value -> assertThat("releases", value.releases.get(), is(1)));
    assertThat("the iterator is still in use", entries.next(), notNullValue());
  }
}
