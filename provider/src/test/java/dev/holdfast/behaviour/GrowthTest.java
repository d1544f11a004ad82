package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.jupiter.api.Named.named;

import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What nobody reads, and what a listener cannot keep up with, does not pile up. */
class GrowthTest extends Fixture {
  private static final int MAX_BACKLOG = 5_000;
  private static final int EVENTS = 2 * MAX_BACKLOG;

  @ParameterizedTest
  @CsvSource({"true, 3", "false, 30"})
  void unboundedCacheWithATtlAndNoReadsDoesNotGrow(boolean housekeeping, int rounds) {
    int perRound = 1000;
    var cache = create(strings().setExpireAfterWrite(TTL).setHousekeeping(housekeeping));

    for (int round = 0; round < rounds; round++) {
      clock.advance(TTL.plusSeconds(1));
      for (int number = 0; number < perRound; number++) {
        cache.put(round + "-" + number, "value");
      }
      Await.untilAsserted(() -> assertThat(cache.size(), is((long) perRound)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"expiry", "eviction", "removal", "clear", "close"})
  void keysAndValuesThatHaveLeftCanBeCollected(String way) {
    var cache =
        create(configuration().setStoreByValue(false).setExpireAfterWrite(TTL).setMaxSize(100));
    Reference<Object> entry = putNewObject(cache);

    switch (way) {
      case "expiry" -> clock.advance(TTL.plusSeconds(1));
      case "eviction" -> {
        cache.resize(1);
        cache.put("another", "value");
      }
      case "removal" -> cache.removeAll();
      case "clear" -> cache.clear();
      default -> cache.close();
    }

    Await.until(
        "the entry has left",
        () -> cache.isClosed() || cache.size() < 1 || cache.containsKey("another"));
    Await.untilCollected("the key and value", entry);
  }

  private static Reference<Object> putNewObject(Cache<Object, Object> cache) {
    Object keyAndValue = new Object();
    cache.put(keyAndValue, keyAndValue);
    return new WeakReference<>(keyAndValue);
  }

  static Stream<Arguments> floods() {
    List<Named<BiConsumer<Cache<String, String>, Integer>>> floods =
        List.of(
            named("put on one key", (cache, number) -> cache.put("key", "value" + number)),
            named("put", (cache, number) -> cache.put("key" + number, "value")),
            named("putAll", (cache, number) -> Write.PUT_ALL.run(cache, "key" + number)),
            named("invoke", (cache, number) -> Write.INVOKE_SET.run(cache, "key" + number % 100)),
            named("read-through", (cache, number) -> cache.get("key" + number)));
    return floods.stream().map(Arguments::of);
  }

  @ParameterizedTest
  @MethodSource("floods")
  void slowAsynchronousListenerSlowsWritersAndLosesNothing(
      BiConsumer<Cache<String, String>, Integer> causeEvent) {
    IntStream.range(0, EVENTS).forEach(number -> backend.rows.put("key" + number, "value"));
    AtomicInteger delivered = new AtomicInteger();
    recorder.hook =
        event -> {
          gate.pass();
          delivered.incrementAndGet();
        };
    var cache = create(recorder.listening(backend.writing(readThrough()), false));
    AtomicInteger caused = new AtomicInteger();
    Task<Integer> greatestBacklog =
        call(
            () -> {
              int greatest = 0;
              while (caused.get() < EVENTS) {
                causeEvent.accept(cache, caused.get());
                greatest = Math.max(greatest, caused.incrementAndGet() - delivered.get());
              }
              return greatest;
            });

    awaitStandstill(greatestBacklog, caused);
    gate.open();

    assertThat(greatestBacklog.get(), lessThan(MAX_BACKLOG));
    Await.until("every event arrives", () -> delivered.get() == EVENTS);
  }

  @Test
  void writerThatIsHeldBackCanBeInterruptedAndHasChangedNothing() {
    recorder.hook = event -> gate.pass();
    var cache = create(recorder.listening(writeThrough(), false));
    AtomicInteger written = new AtomicInteger();
    Task<?> writer =
        run(
            () -> {
              for (; written.get() < EVENTS; written.incrementAndGet()) {
                cache.put("key" + written.get(), "value");
              }
            });
    awaitStandstill(writer, written);

    writer.interrupt();

    assertThat(chain(writer.thrown()), hasItem(instanceOf(InterruptedException.class)));
    assertThat(writer.endedInterrupted(), is(true));
    assertThat(cache.size(), is((long) written.get()));
    assertThat(backend.rows.size(), is(written.get()));
  }

  @Test
  void writerThatIsHeldBackForOneKeyDoesNotHoldThatKey() {
    var cache = create(recorder.listening(readThrough(), false));
    backend.rows.put("key", "loaded");
    recorder.hook =
        event -> {
          recorder.hook = later -> {};
          gate.pass();
          Load.RELOAD_ALL.run(cache, "key");
        };
    AtomicInteger written = new AtomicInteger();
    Task<?> writer =
        run(
            () -> {
              while (written.incrementAndGet() < MAX_BACKLOG) {
                cache.put("key", "value");
              }
            });
    awaitStandstill(writer, written);
    assertThat(written.get(), lessThan(MAX_BACKLOG / 2));

    gate.open();

    writer.get();
  }

  @Test
  void writerThatHoldsAKeyWhichListenersMayNeedIsHeldBackOnlyForAWhile() {
    recorder.hook = event -> gate.pass();
    var full = create(recorder.listening(strings(), false));
    run(() -> IntStream.range(0, MAX_BACKLOG).forEach(number -> full.put("key" + number, "value")));
    Await.until("the backlog is full", () -> Backstage.isHoldingBack(full));

    call(() ->
            create(strings())
                .invoke("held", (entry, arguments) -> full.getAndPut("other", "value")))
        .get();

    assertThat(full.get("other"), is("value"));
  }

  @Test
  void listenerThatWritesToItsOwnFullCacheDoesNotDeadlock() {
    var cache = create(recorder.listening(strings(), false));
    recorder.hook =
        event -> {
          gate.pass();
          if (event.getKey().startsWith("key")) {
            cache.put("echo of " + event.getKey(), "value");
          }
        };
    AtomicInteger written = new AtomicInteger();
    Task<?> writer =
        run(
            () -> {
              while (written.get() < MAX_BACKLOG) {
                cache.put("key" + written.getAndIncrement(), "value");
              }
            });
    awaitStandstill(writer, written);

    gate.open();

    writer.get();
    Await.until("every echo is written", () -> cache.size() == 2 * MAX_BACKLOG);
  }

  /** Returns when the writer has ended, or has been seen parked at one count many times running. */
  private static void awaitStandstill(Task<?> writer, AtomicInteger progress) {
    AtomicInteger lastCount = new AtomicInteger();
    AtomicInteger sightings = new AtomicInteger();
    Await.until(
        "the writer stands still",
        () -> {
          if (lastCount.getAndSet(progress.get()) != progress.get()) {
            sightings.set(0);
          }
          return writer.isDone() || (writer.isParked() && sightings.incrementAndGet() > 20);
        });
  }
}
