package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One key's events come in order and none is lost, whatever listeners do. */
class EventTest extends Fixture {
  private static final List<String> KEYS = List.of("a", "b", "c");

  private final RuntimeException failure = new IllegalStateException("a listener's bug");
  private final Recorder<String, String> faulty = new Recorder<>();

  static Stream<Arguments> writes() {
    return pairs(Write.all(), either());
  }

  static Stream<Arguments> loads() {
    return pairs(Load.all(), either());
  }

  @ParameterizedTest
  @MethodSource("writes")
  void writeSendsOneEventWithTheOldValue(Write write, boolean synchronous) {
    var cache = create(strings());
    write.prepare(cache, "key", "old");
    String before = cache.get("key");
    cache.registerCacheEntryListener(recorder.registration(synchronous));

    write.run(cache, "key");
    cache.put("key", "last");

    EventType type =
        !write.stores()
            ? EventType.REMOVED
            : before == null ? EventType.CREATED : EventType.UPDATED;
    Await.untilAsserted(() -> assertThat(recorder.heard, hasSize(2)));
    assertThat(
        recorder.heard.peek(), is(new Recorder.Heard(type, "key", before, write.leaves("new"))));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachOldValueIsThePreviousNewOneUnderRacingWritesLoadsAndExpiry(boolean synchronous) {
    var cache = create(recorder.listening(readThrough().setExpireAfterWrite(TTL), synchronous));
    KEYS.forEach(key -> backend.rows.put(key, "loaded"));

    race(4, racer -> changeAtRandom(cache, racer)).forEach(Task::get);
    KEYS.forEach(key -> cache.put(key, "last"));

    Await.until(
        "the last events arrive",
        () ->
            recorder.heard.stream().filter(each -> "last".equals(each.after())).count()
                == KEYS.size());
    Map<Object, Object> replayed = new HashMap<>();
    for (Recorder.Heard event : recorder.heard) {
      assertThat(event.toString(), event.before(), is(replayed.put(event.key(), event.after())));
    }
    assertThat(replayed, is(contents(cache)));
    assertThat(Set.copyOf(recorder.types()), is(Set.of(EventType.values())));
  }

  private Void changeAtRandom(Cache<String, String> cache, int racer) {
    Random random = new Random(racer);
    for (int step = 0; step < 1000; step++) {
      String key = KEYS.get(random.nextInt(KEYS.size()));
      Write write = Write.all().get(random.nextInt(Write.all().size()));
      write.run(cache, key, cache.get(key) + "", racer + "-" + step);
      if (random.nextInt(20) == 0) {
        clock.advance(TTL);
      }
    }
    return null;
  }

  @Test
  void asynchronousListenerDoesNotHoldUpItsWriter() {
    recorder.hook = event -> gate.pass();
    var cache = create(recorder.listening(strings(), false));

    run(() -> List.of("1", "2", "3").forEach(value -> cache.put("key", value))).get();
    gate.open();

    Await.untilAsserted(
        () ->
            assertThat(
                recorder.heard.stream().map(Recorder.Heard::after).toList(),
                contains("1", "2", "3")));
  }

  /** Registers a listener that fails, or whose filter does, between two that work. */
  private void surroundAFaultyListener(Cache<String, String> cache, boolean inFilter) {
    faulty.hook = throwing(failure);
    CacheEntryEventFilter<String, String> filter =
        event -> {
          throw failure;
        };
    cache.registerCacheEntryListener(recorder.registration(true));
    cache.registerCacheEntryListener(
        inFilter
            ? new Recorder<String, String>()
                .registration(true)
                .setCacheEntryEventFilterFactory(() -> filter)
            : faulty.registration(true));
    cache.registerCacheEntryListener(recorder.registration(true));
  }

  @ParameterizedTest
  @MethodSource("writes")
  void listenersFailureReachesTheWriterButTheChangeStands(Write write, boolean inFilter) {
    var cache = create(writeThrough());
    write.prepare(cache, "key", "old");
    surroundAFaultyListener(cache, inFilter);

    Throwable thrown = assertThrows(CacheException.class, () -> write.run(cache, "key"));

    assertWrappedOnce(thrown, CacheEntryListenerException.class, failure);
    assertThat(cache.get("key"), is(write.leaves("new")));
    assertThat(contents(cache), is(backend.rows));
    assertThat("the other listeners' events", recorder.heard, hasSize(2));
  }

  @ParameterizedTest
  @MethodSource("loads")
  void listenersFailureReachesTheLoadsCallerButTheEntryStands(Load load, boolean inFilter) {
    var cache = create(readThrough());
    backend.rows.put("key", "value");
    surroundAFaultyListener(cache, inFilter);

    Throwable thrown = assertThrows(CacheException.class, () -> load.run(cache, "key"));

    assertWrappedOnce(thrown, CacheEntryListenerException.class, failure);
    assertThat(contents(cache), is(backend.rows));
    assertThat("the other listeners' events", recorder.heard, hasSize(2));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void listenersFailureDoesNotEndABulkCall(boolean withWriter) {
    var cache = create(withWriter ? backend.writing(readThrough()) : readThrough());
    Map<String, String> entries = Map.of("a", "1", "b", "2", "c", "3");
    surroundAFaultyListener(cache, false);

    assertThrows(CacheEntryListenerException.class, () -> cache.putAll(entries));
    assertThat(contents(cache), is(entries));
    assertThrows(CacheEntryListenerException.class, () -> cache.removeAll(entries.keySet()));
    assertThat(contents(cache), is(Map.of()));
    backend.rows.putAll(entries);
    assertThrows(CacheEntryListenerException.class, () -> cache.getAll(entries.keySet()));
    assertThat(contents(cache), is(entries));
    assertThrows(CacheEntryListenerException.class, cache::removeAll);
    assertThat(contents(cache), is(Map.of()));

    assertThat("four calls, three keys, two listeners", recorder.heard, hasSize(4 * 3 * 2));
  }

  @Test
  void listenersOwnCacheEntryListenerExceptionIsNotWrappedAgain() {
    RuntimeException own = new CacheEntryListenerException("a listener's bug");
    faulty.hook = throwing(own);
    var cache = create(faulty.listening(strings()));

    assertThat(assertThrows(CacheException.class, () -> cache.put("key", "value")), is(own));
  }

  @Test
  void evictionAndClearSendNoEventAndCallNoWriter() {
    var cache = create(wired().setMaxSize(10).setStatisticsEnabled(true));

    IntStream.range(0, 50).forEach(number -> cache.put("key" + number, "value"));
    cache.clear();

    assertThat(recorder.types(), is(Collections.nCopies(50, EventType.CREATED)));
    assertThat(backend.rows.size(), is(50));
    assertThat(cache.stats().evictions(), is(40L));
    assertThat(cache.stats().removals(), is(0L));
  }

  @Test
  void asynchronousListenerRunsWithTheManagersClassLoader() {
    ClassLoader application = new ClassLoader() {};
    Queue<ClassLoader> seen = new ConcurrentLinkedQueue<>();
    recorder.hook = event -> seen.add(Thread.currentThread().getContextClassLoader());

    provider
        .getCacheManager(null, application)
        .createCache("books", recorder.listening(strings(), false))
        .put("key", "value");

    Await.untilAsserted(() -> assertThat(seen, contains(application)));
  }
}
