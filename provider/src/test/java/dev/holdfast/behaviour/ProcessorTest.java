package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A processor runs once, sees a steady entry, and only its net effect counts. */
class ProcessorTest extends Fixture {
  private final RuntimeException failure = new IllegalStateException("a processor's bug");

  private static void follow(String steps, MutableEntry<String, String> entry) {
    for (String step : steps.split(" ", -1)) {
      switch (step) {
        case "get" -> entry.getValue();
        case "remove" -> entry.remove();
        case "same" -> entry.setValue(entry.getValue());
        default -> entry.setValue(step);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    // before, the processor's steps, after, what the writer gets, the event
    "   , get get,           loaded,           , CREATED",
    "   , get new,           new,    key=new   , CREATED",
    "   , same,              loaded, key=loaded, CREATED",
    "   , get remove,              , -key      ,",
    "   , get remove new,    new,    key=new   , CREATED",
    "   , first new,         new,    key=new   , CREATED",
    "   , new get,           new,    key=new   , CREATED",
    "   , new remove,              ,           ,",
    "   , remove,                  , -key      ,",
    "   , remove get,              , -key      ,",
    "   , remove new,        new,    key=new   , CREATED",
    "old, get,               old,              ,",
    "old, same,              old,    key=old   , UPDATED",
    "old, first new,         new,    key=new   , UPDATED",
    "old, remove new,        new,    key=new   , UPDATED",
    "old, new remove,              , -key      , REMOVED",
    "old, remove get remove,       , -key      , REMOVED",
    "old, remove new remove,       , -key      , REMOVED",
  })
  void onlyTheNetEffectCounts(
      String before, String steps, String after, String written, EventType event) {
    for (boolean byValue : either()) {
      var cache = create(wired().setStoreByValue(byValue));
      if (before != null) {
        cache.put("key", before);
      }
      backend.rows.put("key", "loaded");
      backend.writes.clear();
      backend.loads.clear();
      recorder.heard.clear();

      cache.invoke(
          "key",
          (entry, none) -> {
            follow(steps, entry);
            return null;
          });

      assertThat(contents(cache).get("key"), is(after));
      assertThat(List.copyOf(backend.writes), is(Stream.ofNullable(written).toList()));
      assertThat(recorder.types(), is(Stream.ofNullable(event).toList()));
      assertThat(backend.loads.size(), lessThanOrEqualTo(1));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "new", "remove", "get new", "remove new"})
  void processorThatThrowsChangesNothing(String steps) {
    var cache = create(wired());
    cache.put("present", "old");
    backend.rows.put("absent", "loadable");

    for (String key : List.of("present", "absent")) {
      Throwable thrown =
          assertThrows(
              CacheException.class,
              () ->
                  cache.invoke(
                      key,
                      (entry, none) -> {
                        follow(steps, entry);
                        throw failure;
                      }));
      assertWrappedOnce(thrown, EntryProcessorException.class, failure);
    }

    assertThat(contents(cache), is(Map.of("present", "old")));
    assertThat(backend.writes, hasSize(1));
    assertThat(recorder.heard, hasSize(1));
  }

  @Test
  void processorsOwnEntryProcessorExceptionIsNotWrappedAgain() {
    var cache = create(strings());
    RuntimeException own = new EntryProcessorException("refused");
    EntryProcessor<String, String, Object> refusing =
        (entry, none) -> {
          throw own;
        };

    assertThat(assertThrows(CacheException.class, () -> cache.invoke("key", refusing)), is(own));
    assertThat(
        assertThrows(
            CacheException.class, cache.invokeAll(Set.of("key"), refusing).get("key")::get),
        is(own));
  }

  @ParameterizedTest
  @EnumSource(names = {"PROCESSOR", "LOADER", "WRITER", "LISTENER"})
  void oneBadKeyDoesNotEndInvokeAll(Piece culprit) {
    BiConsumer<Piece, String> failIfBad =
        (piece, key) -> {
          if (piece == culprit && key.equals("bad")) {
            throw failure;
          }
        };
    backend.afterRead = key -> failIfBad.accept(Piece.LOADER, key);
    backend.beforeWrite = key -> failIfBad.accept(Piece.WRITER, key);
    recorder.hook = event -> failIfBad.accept(Piece.LISTENER, event.getKey());
    var cache = create(wired());

    Map<String, EntryProcessorResult<String>> results =
        cache.invokeAll(
            new LinkedHashSet<>(List.of("a", "bad", "z")),
            (entry, none) -> {
              follow("get new", entry);
              failIfBad.accept(Piece.PROCESSOR, entry.getKey());
              return entry.getKey();
            });

    assertThat(results.get("a").get(), is("a"));
    assertThat(results.get("z").get(), is("z"));
    Throwable thrown = assertThrows(EntryProcessorException.class, results.get("bad")::get);
    assertWrappedOnce(
        culprit == Piece.PROCESSOR ? thrown : thrown.getCause(), culprit.wrapper(), failure);
    assertThat(cache.containsKey("bad"), is(culprit == Piece.LISTENER));
    assertThat(contents(cache), is(backend.rows));
  }

  @Test
  void processorRunsOnceHoweverHardItsKeyIsContended() {
    var cache = create(this.<String, Integer>configuration());
    AtomicInteger runs = new AtomicInteger();
    cache.put("key", 0);

    race(
            4,
            racer -> {
              for (int i = 0; i < 1000; i++) {
                if (racer == 0) {
                  Integer seen;
                  do {
                    seen = cache.get("key");
                  } while (!cache.replace("key", seen, seen + 1));
                } else {
                  cache.invoke(
                      "key",
                      (entry, none) -> {
                        entry.setValue(entry.getValue() + 1);
                        return runs.incrementAndGet();
                      });
                }
              }
              return null;
            })
        .forEach(Task::get);

    assertThat(runs.get(), is(3000));
    assertThat(cache.get("key"), is(4000));
  }

  @ParameterizedTest
  @ValueSource(strings = {"expiry", "eviction", "clear"})
  void processorSeesOneEntryHoweverLongItRuns(String event) {
    var cache =
        create(
            recorder
                .listening(strings())
                .setExpireAfterWrite(TTL)
                .setMaxSize(4)
                .setHousekeeping(false));
    cache.put("key", "old");
    Task<List<Object>> processor =
        call(
            () ->
                cache.invoke(
                    "key",
                    (entry, none) -> {
                      boolean existed = entry.exists();
                      gate.pass();
                      return Arrays.asList(existed, entry.exists(), entry.getValue());
                    }));
    gate.awaitArrivals(1);

    switch (event) {
      case "expiry" -> clock.advance(TTL.plusSeconds(1));
      case "clear" -> cache.clear();
      default -> cache.resize(1);
    }
    IntStream.range(0, 20).forEach(number -> cache.put("other" + number, "value"));
    cache.get("key");
    gate.open();

    assertThat(processor.get(), contains(true, true, "old"));
  }

  @Test
  void absentKeyStaysAbsentToAProcessorWhileAnEarlierLoadEnds() {
    var cache = create(readThrough());
    Gate loader = newGate();
    backend.rows.put("key", "value");
    backend.afterRead = key -> loader.pass();
    Task<String> reader = call(() -> cache.get("key"));
    loader.awaitArrivals(1);

    List<Boolean> answers =
        cache.invoke(
            "key",
            (entry, none) -> {
              boolean existed = entry.exists();
              loader.open();
              Await.until("the load has returned", () -> reader.isDone() || reader.isParked());
              return List.of(existed, entry.exists());
            });

    assertThat(answers, contains(false, false));
    assertThat(reader.get(), is("value"));
  }

  @Test
  void existsNeitherLoadsNorCountsAsAccess() {
    var cache = create(readThrough().setExpireAfterAccess(TTL));
    backend.rows.put("absent", "loadable");
    cache.put("present", "value");
    clock.advance(TTL.minusSeconds(1));
    EntryProcessor<String, String, Boolean> exists = (entry, none) -> entry.exists();

    assertThat(cache.invoke("absent", exists), is(false));
    assertThat(cache.invoke("present", exists), is(true));
    clock.advance(Duration.ofSeconds(1));

    assertThat(contents(cache), is(Map.of()));
    assertThat(backend.loads, empty());
  }
}
