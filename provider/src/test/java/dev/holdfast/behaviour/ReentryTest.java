package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** User code may call the cache again. What could never finish fails at once instead. */
class ReentryTest extends Fixture {
  static Stream<Arguments> ownKeyWrites() {
    return pairs(
        Piece.holding(), Write.those(write -> !write.needsEntry() && write != Write.PUT_IF_ABSENT));
  }

  static Stream<Arguments> ownKeyLoads() {
    return pairs(
        List.of(Piece.LOADER, Piece.BULK_LOADER, Piece.WRITER, Piece.BULK_WRITER, Piece.PROCESSOR),
        Load.reads());
  }

  static Stream<Arguments> cycles() {
    return pairs(Piece.holding(), either());
  }

  @ParameterizedTest
  @EnumSource
  void userCodeMayUseOtherKeysAndOtherCaches(Piece piece) {
    Probe probe = new Probe(this, piece);
    var other = create(wired());
    backend.rows.put("key", "loaded");
    Queue<Object> seen = new ConcurrentLinkedQueue<>();
    probe.code =
        key -> {
          for (Write write : Write.those(each -> each != Write.REMOVE_ALL)) {
            write.prepare(probe.cache, "another", "old");
            write.run(probe.cache, "another", "old", "new");
          }
          probe.cache.put("another", "value");
          seen.add(probe.cache.get("another"));
          seen.add(other.get(key));
          seen.add(other.remove(key));
        };

    run(() -> probe.trigger("key")).get();

    Await.untilAsserted(() -> assertThat(seen, contains("value", "loaded", true)));
  }

  @Test
  void loaderMayLoadOtherKeys() {
    AtomicReference<Cache<Integer, Long>> self = new AtomicReference<>();
    Backend<Integer, Long> fibonacci =
        new Backend<>() {
          @Override
          Long read(Integer n) {
            return n < 2 ? (long) n : self.get().get(n - 1) + self.get().get(n - 2);
          }
        };
    self.set(create(fibonacci.loading(configuration())));

    assertThat(self.get().get(50), is(12_586_269_025L));
    assertThat(fibonacci.loads, hasSize(51));
  }

  @ParameterizedTest
  @EnumSource
  void synchronousListenerReadsTheChangeOnItsOwnKey(Write write) {
    var cache = create(wired());
    write.prepare(cache, "key", "old");
    List<Object> seen = new ArrayList<>();
    recorder.hook =
        event -> {
          seen.add(cache.containsKey("key"));
          seen.add(cache.get("key"));
          seen.add(cache.getAll(Set.of("key")).get("key"));
        };

    write.run(cache, "key");

    assertThat(seen, is(Arrays.asList(write.stores(), write.leaves("new"), write.leaves("new"))));
  }

  @ParameterizedTest
  @EnumSource
  void synchronousListenerReadsTheKeyThatWasJustLoaded(Load load) {
    var cache = create(wired());
    backend.rows.put("key", "loaded");
    Queue<String> seen = new ConcurrentLinkedQueue<>();
    recorder.hook = event -> seen.add(cache.get("key"));

    load.run(cache, "key");

    assertThat(seen, contains("loaded"));
  }

  @Test
  void listenerOfAnExpiryReadsItsOwnKeyThroughTheLoader() {
    var cache = create(wired().setExpireAfterWrite(TTL));
    cache.put("key", "old");
    backend.rows.put("key", "loaded");
    Queue<String> seen = new ConcurrentLinkedQueue<>();
    recorder.hook = event -> seen.add(cache.get("key"));

    clock.advance(TTL.plusSeconds(1));

    Await.untilAsserted(() -> assertThat(seen, contains("loaded")));
  }

  @Test
  void listenerInABulkLoadReadsAKeyThatTheLoaderDidNotFind() {
    var cache = create(wired());
    backend.rows.put("found", "1");
    List<Map<String, String>> seen = new ArrayList<>();
    recorder.hook = event -> seen.add(cache.getAll(Set.of("found", "missing")));

    assertThat(cache.getAll(Set.of("found", "missing")), is(backend.rows));
    assertThat(seen, contains(backend.rows));
  }

  @Test
  void asynchronousListenerMayWriteItsOwnKey() {
    var cache = create(recorder.listening(strings(), false));
    recorder.hook = event -> cache.replace("key", "first", "second");

    cache.put("key", "first");

    Await.untilAsserted(
        () -> assertThat(recorder.types(), contains(EventType.CREATED, EventType.UPDATED)));
    assertThat(cache.get("key"), is("second"));
  }

  @ParameterizedTest
  @MethodSource("ownKeyWrites")
  void writingTheOwnKeyFailsAtOnceAndSaysWhy(Piece piece, Write write) {
    Probe probe = new Probe(this, piece);
    probe.code = key -> write.run(probe.cache, key, "old", "inner");

    assertSays(run(() -> probe.trigger("key")).thrown(), "own key");
    assertThat(contents(probe.cache).get("key"), not("inner"));
  }

  @ParameterizedTest
  @MethodSource("ownKeyLoads")
  void loadingTheOwnKeyFailsAtOnceAndSaysWhy(Piece piece, Load load) {
    Probe probe = new Probe(this, piece, new Backend<>().loading(configuration()));
    probe.code = key -> load.run(probe.cache, key);

    assertSays(run(() -> probe.trigger("key")).thrown(), "own key");
  }

  @ParameterizedTest
  @MethodSource("cycles")
  void cycleBetweenThreadsFailsAtOnceAndSaysWhy(Piece piece, boolean acrossCaches) {
    Probe first = new Probe(this, piece);
    Probe second = acrossCaches ? new Probe(this, piece) : first;
    first.code =
        key -> {
          gate.pass();
          Cache<Object, Object> cache = key.equals("a") ? second.cache : first.cache;
          String wanted = key.equals("a") ? "b" : "a";
          if (piece.loads()) {
            cache.get(wanted);
          } else {
            cache.put(wanted, "value");
          }
        };
    second.code = first.code;
    List<Task<?>> both = List.of(run(() -> first.trigger("a")), run(() -> second.trigger("b")));
    gate.awaitArrivals(2);

    gate.open();

    List<Throwable> failures = both.stream().map(Task::thrown).filter(Objects::nonNull).toList();
    assertThat(failures, not(empty()));
    failures.forEach(failure -> assertSays(failure, "deadlock"));
  }

  private static void assertSays(Throwable thrown, String words) {
    assertThat(thrown, instanceOf(CacheException.class));
    assertThat(thrown.getMessage(), allOf(containsString("Cache \"cache-"), containsString(words)));
  }
}
