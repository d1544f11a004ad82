package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.event.EventType;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Callers who miss one key share one load, and its failure. */
class SharedLoadTest extends Fixture {
  private final Cache<String, String> cache = create(readThrough());

  static Stream<Arguments> leadersAndFollowers() {
    return pairs(Load.all(), Load.reads());
  }

  static Stream<Arguments> leadersAndWaiters() {
    return pairs(Load.unclaimed(), List.of(Load.GET, Load.GET_ALL));
  }

  @ParameterizedTest
  @MethodSource("leadersAndFollowers")
  void callersWhoMissOneKeyShareOneLoad(Load first, Load second) {
    backend.rows.put("key", "value");
    backend.afterRead = key -> gate.pass();
    Task<String> leader = call(() -> first.run(cache, "key"));
    gate.awaitArrivals(1);
    List<Task<String>> followers =
        Stream.generate(() -> call(() -> second.run(cache, "key")).settle()).limit(3).toList();

    gate.open();

    assertThat(leader.get(), is(first.returnsValue() ? "value" : null));
    followers.forEach(follower -> assertThat(follower.get(), is("value")));
    assertThat(backend.loads, hasSize(1));
  }

  @ParameterizedTest
  @MethodSource("leadersAndWaiters")
  void failedLoadReachesAllItsWaiters(Load first, Load second) {
    RuntimeException failure = new IllegalStateException("the database is down");
    backend.afterRead = ((Consumer<String>) key -> gate.pass()).andThen(throwing(failure));
    List<Task<String>> callers = new ArrayList<>(List.of(call(() -> first.run(cache, "key"))));
    gate.awaitArrivals(1);
    for (int i = 0; i < 3; i++) {
      callers.add(call(() -> second.run(cache, "key")).settle());
    }

    gate.open();

    callers.forEach(each -> assertWrappedOnce(each.thrown(), CacheLoaderException.class, failure));
    assertThat(backend.loads, hasSize(1));
  }

  @Test
  void processorWhoseSharedLoadFailedTriesAgainItself() {
    backend.rows.put("key", "value");
    backend.afterRead =
        key -> {
          if (backend.loads.size() == 1) {
            Fault.EXCEPTION.strike(gate);
          }
        };
    Task<String> leader = call(() -> cache.get("key"));
    gate.awaitArrivals(1);
    Task<String> processor = call(() -> Load.INVOKE.run(cache, "key")).settle();

    gate.open();

    assertThat(leader.thrown(), instanceOf(CacheLoaderException.class));
    assertThat(processor.get(), is("value"));
  }

  @ParameterizedTest
  @EnumSource
  void failureIsNotCached(Load load) {
    RuntimeException failure = new CacheLoaderException("the database is down");
    backend.rows.put("key", "value");
    backend.afterRead = throwing(failure);
    assertThat(assertThrows(CacheLoaderException.class, () -> load.run(cache, "key")), is(failure));
    assertThat(contents(cache), is(Map.of()));

    backend.afterRead = key -> {};
    load.run(cache, "key");

    assertThat(contents(cache), is(Map.of("key", "value")));
  }

  @ParameterizedTest
  @EnumSource
  void absenceIsNotCached(Load load) {
    assertThat(load.run(cache, "key"), nullValue());
    assertThat(cache.containsKey("key"), is(false));

    backend.rows.put("key", "value");
    load.run(cache, "key");

    assertThat(contents(cache), is(Map.of("key", "value")));
  }

  @Test
  void getAllMakesOneCallForTheMissingKeys() {
    backend.rows.putAll(Map.of("a", "1", "b", "2", "c", "3"));
    cache.put("a", "cached");

    assertThat(
        cache.getAll(Set.of("a", "b", "c", "d")), is(Map.of("a", "cached", "b", "2", "c", "3")));
    assertThat(cache.getAll(Set.of("a", "b")), is(Map.of("a", "cached", "b", "2")));

    assertThat(backend.loads, contains(containsInAnyOrder("b", "c", "d")));
  }

  @Test
  void getAllLoadsItsOwnKeysBeforeItWaitsForAnothersLoad() {
    backend.rows.putAll(Map.of("a", "1", "b", "2"));
    backend.afterRead = key -> gate.stopFirst();
    Task<String> slow = call(() -> cache.get("a"));
    gate.awaitArrivals(1);

    Task<Map<String, String>> bulk =
        call(() -> cache.getAll(new LinkedHashSet<>(List.of("a", "b"))));
    Await.until("the other key is loaded", () -> cache.containsKey("b"));
    gate.open();

    assertThat(slow.get(), is("1"));
    assertThat(bulk.get(), is(backend.rows));
    assertThat(backend.loads, contains(List.of("a"), List.of("b")));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void overlappingBulkLoadsLoadEachKeyOnceInAnyOrder(boolean listened) {
    if (listened) {
      cache.registerCacheEntryListener(recorder.registration(true));
    }
    IntStream.range(0, 64).forEach(number -> backend.rows.put("key" + number, "value" + number));
    for (int round = 0; round < 20; round++) {
      int seed = round * 4;
      cache.clear();
      backend.loads.clear();

      race(
              4,
              racer -> {
                List<String> keys = new ArrayList<>(backend.rows.keySet());
                Collections.shuffle(keys, new Random(seed + racer));
                if (racer == 0) {
                  Load.loadAll(cache, new LinkedHashSet<>(keys), false);
                }
                return cache.getAll(new LinkedHashSet<>(keys));
              })
          .forEach(racer -> assertThat(racer.get(), is(backend.rows)));

      assertThat(backend.loads.stream().mapToInt(List::size).sum(), is(64));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"GET_ALL", "LOAD_ALL", "RELOAD_ALL"})
  void nullsAndUnrequestedKeysInABulkResultAreSkipped(Load load) {
    Map<String, String> answer = new HashMap<>(Map.of("a", "1", "unasked", "2"));
    answer.put("b", null);
    answer.put(null, "3");
    var sloppy = create(recorder.listening(answering(answer).loading(strings())));

    if (load == Load.GET_ALL) {
      assertThat(sloppy.getAll(Set.of("a", "b", "c")), is(Map.of("a", "1")));
    } else {
      Load.loadAll(sloppy, Set.of("a", "b", "c"), load == Load.RELOAD_ALL);
    }

    assertThat(contents(sloppy), is(Map.of("a", "1")));
    assertThat(recorder.types(), contains(EventType.CREATED));
  }

  @Test
  void nullInPlaceOfABulkResultLoadsNothing() {
    assertThat(create(answering(null).loading(strings())).getAll(Set.of("a")), is(Map.of()));
  }

  @Test
  void reloadThatFindsNothingKeepsTheOldValue() {
    cache.put("key", "old");

    Load.RELOAD_ALL.run(cache, "key");

    assertThat(contents(cache), is(Map.of("key", "old")));
  }

  private static Backend<String, String> answering(Map<String, String> answer) {
    return new Backend<>() {
      @Override
      public Map<String, String> loadAll(Iterable<? extends String> keys) {
        return answer;
      }
    };
  }
}
