package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.HoldfastCache;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** Those who wait for a key get it in order, and each is woken once. */
class FairnessTest extends Fixture {
  private final HoldfastCache<String, String> cache = create(readThrough());
  private final Queue<Integer> order = new ConcurrentLinkedQueue<>();

  private Task<?> takeTurn(Runnable turn) {
    return call(() ->
            cache.invoke(
                "key",
                (entry, arguments) -> {
                  turn.run();
                  return null;
                }))
        .settle();
  }

  @Test
  void waitersGetTheKeyInOrderOfArrivalAndAreWokenOnce() {
    int waiters = 60;
    Queue<Long> parkings = new ConcurrentLinkedQueue<>();
    takeTurn(gate::pass);
    List<Task<?>> line = new ArrayList<>();
    for (int i = 0; i < waiters; i++) {
      int number = i;
      line.add(
          takeTurn(
              () -> {
                order.add(number);
                long self = Thread.currentThread().getId();
                parkings.add(
                    ManagementFactory.getThreadMXBean().getThreadInfo(self).getWaitedCount());
                LockSupport.parkNanos(
                    100_000); // Time for any who are woken needlessly to park again.
              }));
    }

    gate.open();

    line.forEach(Task::get);
    assertThat(List.copyOf(order), is(IntStream.range(0, waiters).boxed().toList()));
    assertThat(parkings.stream().mapToLong(Long::longValue).sum(), lessThan(3L * waiters));
  }

  @Test
  void plainWritesWaitInTheSameLine() {
    takeTurn(gate::pass);
    List<Task<String>> line =
        Stream.of("first", "second", "third")
            .map(value -> call(() -> cache.getAndPut("key", value)).settle())
            .toList();

    gate.open();

    assertThat(line.stream().map(Task::get).toList(), contains(null, "first", "second"));
  }

  @Test
  void anInterruptedWaiterLeavesTheLineToTheOthers() {
    takeTurn(gate::pass);
    List<Task<?>> line =
        IntStream.range(0, 3)
            .<Task<?>>mapToObj(number -> takeTurn(() -> order.add(number)))
            .toList();

    line.get(0).interrupt();
    assertThat(line.get(0).thrown(), instanceOf(CacheException.class));
    gate.open();

    line.get(2).get();
    assertThat(order, contains(1, 2));
  }

  @Test
  void aHolderMayChangeItsKeyObjectOnceItHasPassedTheKeyOn() {
    Cache<List<String>, Integer> counters = create(configuration());
    Gate second = newGate();
    List<String> reused = new ArrayList<>(List.of("key"));
    Task<?> first = run(() -> increment(counters, reused, gate)).settle();
    Task<?> next = run(() -> increment(counters, List.of("key"), second)).settle();
    gate.open();
    first.get();
    second.awaitArrivals(1);

    reused.set(0, "another");
    Task<?> last = run(() -> increment(counters, List.of("key"), gate)).settle();
    second.open();

    next.get();
    last.get();
    assertThat(counters.get(List.of("key")), is(3));
  }

  private static void increment(
      Cache<List<String>, Integer> counters, List<String> key, Gate pause) {
    counters.invoke(
        key,
        (entry, arguments) -> {
          int count = entry.exists() ? entry.getValue() : 0;
          pause.pass();
          entry.setValue(count + 1);
          return null;
        });
  }

  @Test
  void aMissWaitsForOneWriteHoweverManyAreInLine() {
    Gate later = newGate();
    takeTurn(gate::pass);
    takeTurn(later::pass);
    Task<String> miss = call(() -> cache.get("key", key -> null)).settle();

    gate.open();

    assertThat(miss.get(), nullValue());
  }

  @Test
  void writersWhoAreHeldBackAreNotWokenUntilThereIsRoom() {
    recorder.hook = event -> gate.pass();
    var slow = create(recorder.listening(strings(), false));
    AtomicReference<Thread> writer = new AtomicReference<>();
    Task<?> writing =
        run(
            () -> {
              writer.set(Thread.currentThread());
              IntStream.range(0, 5_000).forEach(number -> slow.put("key" + number, "value"));
            });
    Await.until(
        "the writer is held back", () -> Backstage.isHoldingBack(slow) && writing.isParked());
    LongSupplier parkings =
        () ->
            ManagementFactory.getThreadMXBean()
                .getThreadInfo(writer.get().getId())
                .getWaitedCount();
    long before = parkings.getAsLong();

    gate.awaitArrivals(10); // A further worker steps in every few milliseconds.

    assertThat(parkings.getAsLong() - before, lessThan(3L));
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void interruptedVirtualThreadsStarveNoOthers() throws Exception {
    ExecutorService virtual =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    AtomicBoolean over = new AtomicBoolean();
    race(
        2,
        number -> {
          while (!over.get()) {
            cache.put("key", "value");
          }
          return number;
        });
    CountDownLatch done = new CountDownLatch(16);
    for (int i = 0; i < 16; i++) {
      boolean cancelled = i % 2 == 0;
      virtual.execute(
          () -> {
            if (cancelled) {
              Thread.currentThread().interrupt();
            }
            IntStream.range(0, 100_000).forEach(call -> cache.remove("key"));
            done.countDown();
          });
    }

    try {
      Await.until("every virtual thread is through", () -> done.getCount() == 0);
    } finally {
      over.set(true);
    }
  }
}
