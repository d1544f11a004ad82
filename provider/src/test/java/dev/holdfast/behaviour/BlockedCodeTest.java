package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.lang.management.ManagementFactory;
import java.lang.management.MonitorInfo;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** User code that blocks holds up writes to its own key, and nothing else. */
class BlockedCodeTest extends Fixture {
  private static final int BOUND = 100;

  private Task<?> block(Probe probe, String key) {
    probe.code = unused -> gate.pass();
    Task<?> blocked = run(() -> probe.trigger(key));
    gate.awaitArrivals(1);
    return blocked;
  }

  @ParameterizedTest
  @EnumSource
  void keyWithTheSameHashCodeIsNotHeldUp(Piece piece) {
    assertThat("Aa".hashCode(), is("BB".hashCode()));
    Probe probe = new Probe(this, piece);
    block(probe, "Aa");

    run(() -> {
          for (Write write : Write.those(each -> each != Write.REMOVE_ALL)) {
            probe.cache.remove("BB");
            write.prepare(probe.cache, "BB", "old");
            write.run(probe.cache, "BB", "old", "new");
            assertThat(write.name(), contents(probe.cache).get("BB"), is(write.leaves("new")));
          }
          Load.all().forEach(load -> load.run(probe.cache, "BB"));
        })
        .get();
  }

  @ParameterizedTest
  @EnumSource
  void evictionTableGrowthAndClearAreNotHeldUp(Piece piece) {
    Probe probe = new Probe(this, piece, configuration().setMaxSize(BOUND).setSegments(1));
    block(probe, "key");

    run(() -> IntStream.range(0, 5 * BOUND).forEach(number -> probe.cache.put(number, "value")))
        .get();
    assertThat(probe.cache.size(), is((long) BOUND));
    run(probe.cache::clear).get();
    assertThat(probe.cache.size(), is(0L));
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITER", "BULK_WRITER", "PROCESSOR"})
  void readersOfTheKeySeeItsOldValueMeanwhile(Piece piece) {
    Probe probe = new Probe(this, piece);
    probe.cache.put("key", "old");
    block(probe, "key");

    run(() -> {
          assertThat(probe.cache.get("key"), is("old"));
          assertThat(probe.cache.getAll(Set.of("key")), is(Map.of("key", "old")));
          assertThat(probe.cache.containsKey("key"), is(true));
          assertThat(contents(probe.cache), is(Map.of("key", "old")));
        })
        .get();
  }

  @Test
  void bulkLoadThatWaitsForOneKeyDoesNotHoldUpItsOthers() {
    var cache = create(readThrough());
    Gate loader = newGate();
    backend.rows.putAll(Map.of("a", "1", "b", "2"));
    backend.afterRead = key -> loader.pass();
    run(() -> cache.getAll(new LinkedHashSet<>(List.of("a", "b"))));
    loader.awaitArrivals(1);
    run(
        () ->
            cache.invoke(
                "a",
                (entry, arguments) -> {
                  gate.pass();
                  return null;
                }));
    gate.awaitArrivals(1);

    loader.open();

    assertThat(call(() -> cache.get("b")).get(), is("2"));
  }

  @Test
  void blockedExpiryListenerDoesNotHoldUpOtherKeysExpiry() {
    recorder.hook = event -> gate.stopFirst();
    var cache = create(strings().setExpireAfterWrite(TTL));
    cache.putAll(Map.of("a", "1", "b", "2", "c", "3"));
    cache.registerCacheEntryListener(recorder.registration(true));

    clock.advance(TTL.plusSeconds(1));

    Await.untilAsserted(
        () -> assertThat(recorder.types(), contains(EventType.EXPIRED, EventType.EXPIRED)));
  }

  @ParameterizedTest
  @EnumSource
  void writerWhoWaitsForAKeyCanBeInterrupted(Write write) {
    Probe probe = new Probe(this, Piece.PROCESSOR);
    write.prepare(probe.cache, "key", "old");
    Task<?> holder = block(probe, "key");

    assertInterruptible(run(() -> write.run(probe.cache, "key", "old", "new")));

    gate.open();
    holder.get();
    assertThat(probe.cache.get("key"), instanceOf(Probe.Value.class));
  }

  @ParameterizedTest
  @MethodSource(Load.READS)
  void readerWhoWaitsForALoadCanBeInterrupted(Load load) {
    Probe probe = new Probe(this, Piece.LOADER);
    Task<?> leader = block(probe, "key");

    assertInterruptible(run(() -> load.run(probe.cache, "key")));

    gate.open();
    leader.get();
    assertThat(probe.cache.containsKey("key"), is(true));
  }

  private static void assertInterruptible(Task<?> waiter) {
    waiter.settle().interrupt();
    assertThat(waiter.thrown(), instanceOf(CacheException.class));
    assertThat(chain(waiter.thrown()), hasItem(instanceOf(InterruptedException.class)));
    assertThat("the interrupt flag", waiter.endedInterrupted(), is(true));
  }

  /** Before Java 24, blocking under a monitor pins a virtual thread's carrier. */
  @ParameterizedTest
  @EnumSource
  @SuppressWarnings("deprecation") // Its replacement, threadId, came after Java 17.
  void userCodeRunsUnderNoMonitor(Piece piece) {
    Probe probe = new Probe(this, piece);
    AtomicReference<List<MonitorInfo>> monitors = new AtomicReference<>();
    probe.code =
        key -> {
          long[] self = {Thread.currentThread().getId()};
          var info = ManagementFactory.getThreadMXBean().getThreadInfo(self, true, false)[0];
          monitors.set(List.of(info.getLockedMonitors()));
        };

    run(() -> probe.trigger("key")).get();

    Await.until("the code has run", () -> monitors.get() != null);
    assertThat(monitors.get(), empty());
  }

  @ParameterizedTest
  @MethodSource(Piece.HOLDING)
  @EnabledForJreRange(min = JRE.JAVA_21)
  void moreVirtualThreadsCanBlockThanThereAreCarriers(Piece piece) throws Exception {
    int beyondTheSchedulersLimit = 300;
    Probe probe = new Probe(this, piece);
    probe.code = key -> gate.pass();
    var threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);

    for (int i = 0; i < beyondTheSchedulersLimit; i++) {
      String key = "key" + i;
      threads.execute(() -> probe.trigger(key));
    }
    gate.awaitArrivals(beyondTheSchedulersLimit);
    gate.open();
    threads.shutdown();

    Await.until("all have ended", threads::isTerminated);
    assertThat(probe.cache.size(), is((long) beyondTheSchedulersLimit));
  }
}
