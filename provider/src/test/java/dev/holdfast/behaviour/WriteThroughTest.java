package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.testing.Task;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The cache and the store behind its writer agree, through races and partial failures. */
class WriteThroughTest extends Fixture {
  private final RuntimeException failure = new IllegalStateException("the disk is full");
  private final Cache<String, String> cache = create(wired());

  @ParameterizedTest
  @EnumSource
  void writeCallsTheWriterOnce(Write write) {
    write.prepare(cache, "key", "old");
    backend.writes.clear();

    write.run(cache, "key");

    assertThat(backend.writes, contains(write.stores() ? "key=new" : "-key"));
    assertThat(contents(cache), is(backend.rows));
  }

  @ParameterizedTest
  @EnumSource
  void noOtherWriteComesBetweenTheWriterAndTheCache(Write write) {
    write.prepare(cache, "key", "old");
    backend.afterWrite = key -> gate.stopFirst();
    Task<?> first = run(() -> write.run(cache, "key"));
    gate.awaitArrivals(1);

    Task<?> second = run(() -> cache.put("key", "last")).settle();
    gate.open();
    first.get();
    second.get();

    assertThat(backend.rows, is(Map.of("key", "last")));
    assertThat(contents(cache), is(backend.rows));
  }

  @ParameterizedTest
  @EnumSource
  void loadWhileTheWriterRunsDoesNotOutliveTheWrite(Load load) {
    backend.rows.put("key", "old");
    backend.beforeWrite = key -> gate.pass();
    Task<?> removing = run(() -> cache.remove("key"));
    gate.awaitArrivals(1);

    Task<?> loading = run(() -> load.run(cache, "key")).settle();
    gate.open();
    removing.get();
    loading.get();

    assertThat(contents(cache), is(Map.of()));
  }

  @ParameterizedTest
  @EnumSource
  void failedWriterChangesNothing(Write write) {
    write.prepare(cache, "key", "old");
    Map<String, String> before = contents(cache);
    recorder.heard.clear();
    backend.beforeWrite = throwing(failure);

    Throwable thrown = assertThrows(CacheException.class, () -> write.run(cache, "key"));

    assertWrappedOnce(thrown, CacheWriterException.class, failure);
    assertThat(contents(cache), is(before));
    assertThat(recorder.heard, empty());
  }

  @ParameterizedTest
  @EnumSource
  void writersOwnCacheWriterExceptionIsNotWrappedAgain(Write write) {
    write.prepare(cache, "key", "old");
    RuntimeException own = new CacheWriterException("the disk is full");
    backend.beforeWrite = throwing(own);

    assertThat(assertThrows(CacheException.class, () -> write.run(cache, "key")), is(own));
  }

  @ParameterizedTest
  @EnumSource
  void loadedValueIsNotWrittenBack(Load load) {
    backend.rows.put("key", "value");

    load.run(cache, "key");

    assertThat(contents(cache), is(backend.rows));
    assertThat(backend.writes, empty());
  }

  @Test
  void cacheAndStoreAgreeAfterRacingWritesAndLoads() {
    for (int round = 0; round < 20; round++) {
      int seed = round * 4;
      race(4, racer -> writeAndLoadAtRandom(new Random(seed + racer))).forEach(Task::get);

      contents(cache).forEach((key, value) -> assertThat(key, value, is(backend.rows.get(key))));
    }
  }

  private Void writeAndLoadAtRandom(Random random) {
    for (int step = 0; step < 50; step++) {
      String key = "key" + random.nextInt(3);
      String value = "value" + random.nextInt(4);
      Write.all().get(random.nextInt(Write.all().size())).run(cache, key, "value0", value);
      if (random.nextInt(8) == 0) {
        cache.clear();
      }
      Load.reads().get(random.nextInt(Load.reads().size())).run(cache, key);
    }
    return null;
  }

  @Test
  void bulkWritesInOppositeOrdersDoNotDeadlock() {
    List<String> keys = IntStream.range(0, 32).mapToObj(number -> "key" + number).toList();

    race(
            4,
            racer -> {
              Random random = new Random(racer);
              for (int round = 0; round < 30; round++) {
                List<String> shuffled = new ArrayList<>(keys);
                Collections.shuffle(shuffled, random);
                Map<String, String> entries = new LinkedHashMap<>();
                shuffled.forEach(key -> entries.put(key, "from" + racer));
                cache.removeAll(entries.keySet());
                cache.putAll(entries);
              }
              return null;
            })
        .forEach(Task::get);

    assertThat(backend.rows.keySet(), is(Set.copyOf(keys)));
    assertThat(contents(cache), is(backend.rows));
  }

  @ParameterizedTest
  @EnumSource(names = {"PUT_ALL", "REMOVE_KEYS", "REMOVE_ALL"})
  void partlyFailedBulkWriteAppliesWhatTheWriterTook(Write write) {
    Map<String, String> given =
        new HashMap<>(Map.of("a", "new", "b", "new", "c", "new", "d", "new"));
    given.keySet().forEach(key -> cache.put(key, "old"));
    backend.writes.clear();
    recorder.heard.clear();
    backend.beforeWrite =
        key -> {
          if (backend.writes.size() == 2) {
            throw failure;
          }
        };

    Throwable thrown = assertThrows(CacheException.class, () -> runInBulk(write, cache, given));

    assertWrappedOnce(thrown, CacheWriterException.class, failure);
    assertThat(contents(cache), is(backend.rows));
    assertThat(Collections.frequency(contents(cache).values(), "old"), is(2));
    assertThat(recorder.heard, hasSize(2));
    assertThat("the caller's collection", given.keySet(), is(Set.of("a", "b", "c", "d")));
  }

  @ParameterizedTest
  @EnumSource(names = {"PUT_ALL", "REMOVE_KEYS", "REMOVE_ALL"})
  void writerThatReturnsTookEverythingEvenIfItLeftTheCollectionFull(Write write) {
    Backend<String, String> untidy =
        new Backend<>() {
          @Override
          public void writeAll(
              Collection<Cache.Entry<? extends String, ? extends String>> entries) {
            entries.forEach(this::write);
          }

          @Override
          public void deleteAll(Collection<?> keys) {
            keys.forEach(this::delete);
          }
        };
    var written = create(untidy.writing(strings()));
    written.put("a", "old");
    written.put("b", "old");
    Map<String, String> given = Map.of("a", "new", "b", "new");

    runInBulk(write, written, given);

    assertThat(contents(written), is(write.stores() ? given : Map.of()));
    assertThat(contents(written), is(untidy.rows));
  }

  private static void runInBulk(
      Write write, Cache<String, String> cache, Map<String, String> given) {
    switch (write) {
      case PUT_ALL -> cache.putAll(given);
      case REMOVE_KEYS -> cache.removeAll(given.keySet());
      default -> cache.removeAll();
    }
  }
}
