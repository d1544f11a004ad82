package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Named.named;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.event.EventType;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An entry past its deadline is absent to every method, and its expiry is announced once. */
class ExpiryTest extends Fixture {
  private static final Duration INSTANT = Duration.ofNanos(1);
  private static final Duration LONG_AFTER = TTL.plusSeconds(1);

  static Stream<Arguments> reads() {
    List<Named<Predicate<Cache<String, String>>>> findsKey =
        List.of(
            named("get", cache -> cache.get("key") != null),
            named("getAll", cache -> !cache.getAll(Set.of("key")).isEmpty()),
            named("containsKey", cache -> cache.containsKey("key")),
            named("iterator", cache -> cache.iterator().hasNext()),
            named("getAndPut", cache -> cache.getAndPut("key", "new") != null),
            named("putIfAbsent", cache -> !cache.putIfAbsent("key", "new")),
            named("replace", cache -> cache.replace("key", "new")),
            named("replace if equal", cache -> cache.replace("key", "old", "new")),
            named("getAndReplace", cache -> cache.getAndReplace("key", "new") != null),
            named("remove", cache -> cache.remove("key")),
            named("remove if equal", cache -> cache.remove("key", "old")),
            named("getAndRemove", cache -> cache.getAndRemove("key") != null),
            named("exists", cache -> cache.invoke("key", (entry, none) -> entry.exists())),
            named("getValue", cache -> Load.INVOKE.run(cache, "key") != null),
            named("invokeAll", cache -> Load.INVOKE_ALL.run(cache, "key") != null));
    return pairs(findsKey, either());
  }

  static Stream<Arguments> writes() {
    return pairs(Write.all(), either());
  }

  @ParameterizedTest
  @MethodSource("reads")
  void entryIsPresentUntilItsDeadlineAndAbsentFromThen(
      Predicate<Cache<String, String>> findsKey, boolean listened) {
    var configuration = strings().setExpireAfterWrite(TTL);
    var cache = create(listened ? recorder.listening(configuration) : configuration);
    cache.put("key", "old");
    clock.advance(TTL.minus(INSTANT));
    assertThat("just before", findsKey.test(cache), is(true));

    cache.put("key", "old");
    clock.advance(TTL);

    assertThat("at the deadline", findsKey.test(cache), is(false));
  }

  @ParameterizedTest
  @EnumSource
  void expiredEntryIsLoadedAgainAfterItsExpiryIsAnnounced(Load load) {
    var cache = create(wired().setExpireAfterWrite(TTL));
    cache.put("key", "old");
    backend.rows.put("key", "new");
    clock.advance(TTL);

    load.run(cache, "key");

    assertThat(contents(cache), is(Map.of("key", "new")));
    assertThat(recorder.types(), contains(EventType.CREATED, EventType.EXPIRED, EventType.CREATED));
  }

  @ParameterizedTest
  @MethodSource("writes")
  void writeThatMeetsAnExpiredEntryLeavesExactlyOneExpiredEvent(Write write, boolean synchronous) {
    var cache =
        create(
            recorder
                .listening(strings(), synchronous)
                .setExpireAfterWrite(TTL)
                .setStatisticsEnabled(true));
    cache.put("key", "old");
    clock.advance(TTL);

    write.run(cache, "key");
    cache.putIfAbsent("key", "new");

    Await.untilAsserted(
        () ->
            assertThat(
                recorder.heard,
                contains(
                    new Recorder.Heard(EventType.CREATED, "key", null, "old"),
                    new Recorder.Heard(EventType.EXPIRED, "key", "old", null),
                    new Recorder.Heard(EventType.CREATED, "key", null, "new"))));
    assertThat(cache.stats().expirations(), is(1L));
    assertThat(cache.stats().removals(), is(0L));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void expiryIsAnnouncedWithNoTrafficAndIsNeitherAWriteNorAnEviction(boolean synchronous) {
    var cache =
        create(
            recorder
                .listening(writeThrough(), synchronous)
                .setExpireAfterWrite(TTL)
                .setStatisticsEnabled(true));
    cache.put("key", "old");

    clock.advance(LONG_AFTER);

    Await.untilAsserted(
        () -> assertThat(recorder.types(), contains(EventType.CREATED, EventType.EXPIRED)));
    assertThat(backend.writes, contains("key=old"));
    assertThat(cache.stats().evictions(), is(0L));
    assertThat(cache.stats().removals(), is(0L));
  }

  @ParameterizedTest
  @ValueSource(longs = {1_000_000, 1_000_000_000, 1_800_000_000_000L})
  void expiryIsAnnouncedThoughAnInjectedClockStopsRightOnTheDeadline(long nanos) {
    var cache = create(recorder.listening(strings()).setExpireAfterWrite(Duration.ofNanos(nanos)));
    cache.put("key", "old");

    clock.advance(Duration.ofNanos(nanos));

    Await.untilAsserted(
        () -> assertThat(recorder.types(), contains(EventType.CREATED, EventType.EXPIRED)));
  }

  @Test
  void entriesExpireOnTheSystemClockToo() {
    var cache =
        create(
            recorder.listening(
                new HoldfastConfiguration<String, String>()
                    .setExpireAfterWrite(Duration.ofMillis(5))));

    cache.put("key", "old");

    Await.untilAsserted(
        () -> assertThat(recorder.types(), contains(EventType.CREATED, EventType.EXPIRED)));
    assertThat(cache.get("key"), nullValue());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void racingReadersAndEvictionAnnounceEachExpiryOnce(boolean housekeeping) {
    int count = 500;
    var cache =
        create(
            strings()
                .setExpireAfterWrite(TTL)
                .setMaxSize(count)
                .setHousekeeping(housekeeping)
                .setStatisticsEnabled(true));
    IntStream.range(0, count).forEach(number -> cache.put("old" + number, "value"));
    cache.registerCacheEntryListener(recorder.registration(true));
    clock.advance(LONG_AFTER);

    race(
            4,
            racer -> {
              for (int number = 0; number < count; number++) {
                assertThat(cache.get("old" + number), nullValue());
                cache.putIfAbsent("new" + number / 2, "value");
              }
              return null;
            })
        .forEach(Task::get);

    checkAtRest(cache);
    List<Object> expired =
        recorder.heard.stream()
            .filter(each -> each.type() == EventType.EXPIRED)
            .map(Recorder.Heard::key)
            .toList();
    assertThat(expired, hasSize(count));
    assertThat(Set.copyOf(expired), hasSize(count));
    assertThat(cache.stats().expirations(), is((long) count));
  }

  @ParameterizedTest
  @MethodSource(Write.CREATING)
  void creationWaitsForTheExpiredEventThatIsBeingDelivered(Write write) {
    var cache = create(strings().setExpireAfterWrite(TTL));
    cache.put("key", "old");
    recorder.hook = event -> gate.stopFirst();
    cache.registerCacheEntryListener(recorder.registration(true));
    clock.advance(TTL);
    run(() -> cache.get("key"));
    gate.awaitArrivals(1);

    Task<?> creating = run(() -> write.run(cache, "key")).settle();
    gate.open();
    creating.get();

    assertThat(recorder.types(), contains(EventType.EXPIRED, EventType.CREATED));
  }

  @ParameterizedTest
  @MethodSource(Write.STORING)
  void deadlineStartsAfterTheWriterHasReturned(Write write) {
    var cache = create(writeThrough().setExpireAfterWrite(TTL));
    write.prepare(cache, "key", "old");
    backend.afterWrite = key -> clock.advance(LONG_AFTER);

    write.run(cache, "key");

    assertLivesExactlyItsTtl(cache);
  }

  @ParameterizedTest
  @EnumSource
  void deadlineStartsAfterTheLoaderHasReturned(Load load) {
    var cache = create(readThrough().setExpireAfterWrite(TTL));
    backend.rows.put("key", "value");
    backend.afterRead = key -> clock.advance(LONG_AFTER);

    load.run(cache, "key");

    assertLivesExactlyItsTtl(cache);
  }

  private void assertLivesExactlyItsTtl(Cache<String, String> cache) {
    clock.advance(TTL.minus(INSTANT));
    assertThat("just before the deadline", cache.containsKey("key"), is(true));
    clock.advance(INSTANT);
    assertThat("at the deadline", cache.containsKey("key"), is(false));
  }

  @ParameterizedTest
  @EnumSource(
      names = {"NANOSECONDS", "MICROSECONDS"},
      mode = EnumSource.Mode.EXCLUDE)
  void longestDurationIsForEver(TimeUnit unit) {
    var longest = new javax.cache.expiry.Duration(unit, Long.MAX_VALUE);
    ScriptedPolicy custom = new ScriptedPolicy();
    custom.creation = custom.update = custom.access = () -> longest;
    clock.advance(TTL);

    for (var configuration :
        List.of(
            custom.ruling(strings()),
            strings().setExpiryPolicyFactory(TouchedExpiryPolicy.factoryOf(longest)))) {
      var cache = create(configuration);
      for (String value : List.of("created", "updated")) {
        clock.advance(Duration.ofDays(5_000));
        cache.put("key", value);
        clock.advance(Duration.ofDays(5_000));
        assertThat(cache.get("key"), is(value));
        assertThat(cache.get("key"), is(value));
      }
    }
  }
}
