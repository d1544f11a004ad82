package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever happens in user code, the cache stays usable, nobody who waits for the key hangs, the
 * failure is reported once, and each value that was stored is released exactly once.
 */
class FaultTest extends Fixture {
  static Stream<Arguments> faults() {
    return pairs(Piece.all(), List.of(Fault.values()))
        .flatMap(
            pair ->
                either().stream()
                    .map(listened -> arguments(pair.get()[0], pair.get()[1], listened)));
  }

  static Stream<Arguments> recursions() {
    return pairs(
        Piece.all().stream().filter(piece -> piece != Piece.ASYNC_LISTENER).toList(), either());
  }

  /** A listener makes every write claim its key, which is another path through the cache. */
  private Probe newProbe(Piece piece, boolean listened) {
    return new Probe(
        this, piece, listened ? new Recorder<>().listening(configuration()) : configuration());
  }

  @ParameterizedTest
  @MethodSource("faults")
  void cacheOutlivesAFaultInUserCode(Piece piece, Fault fault, boolean listened) {
    Probe probe = newProbe(piece, listened);
    AtomicReference<Thread> victim = new AtomicReference<>();
    AtomicReference<Throwable> raised = new AtomicReference<>();
    AtomicBoolean over = new AtomicBoolean();
    probe.code =
        key -> {
          victim.set(Thread.currentThread());
          try {
            fault.strike(gate);
          } catch (Throwable e) {
            raised.set(e);
            throw e;
          } finally {
            over.set(true);
          }
        };
    AtomicReference<Thread> callersThread = new AtomicReference<>();
    Task<?> caller =
        run(
            () -> {
              callersThread.set(Thread.currentThread());
              probe.trigger("key");
            });
    gate.awaitArrivals(1);
    Probe.Value waitersValue = piece.loads() ? null : probe.newValue("waiter");
    Task<?> waiter =
        call(() ->
                piece.loads()
                    ? probe.cache.get("key")
                    : probe.cache.putIfAbsent("key", waitersValue))
            .settle();

    boolean takenOver = piece.loads() && fault.interrupts();
    if (fault.interrupts()) {
      probe.code = key -> {};
      victim.get().interrupt();
    } else {
      gate.open();
    }
    Await.until("the fault is over", over::get);

    assertReported(probe, piece, raised.get(), caller.thrown());
    if (fault.interrupts()
        && victim.get() == callersThread.get()
        && !(caller.thrown() instanceof InterruptedException)) {
      assertThat("the caller's interrupt flag", caller.endedInterrupted(), is(true));
    }
    if (takenOver) {
      assertThat(waiter.get(), instanceOf(Probe.Value.class));
    } else if (piece.loads()) {
      assertReported(probe, piece, raised.get(), waiter.thrown());
    } else {
      assertThat(waiter.thrown(), nullValue());
    }
    assertThat("the waiter's interrupt flag", waiter.endedInterrupted(), is(false));
    List<Probe.Value> stored = new ArrayList<>(probe.values);
    stored.removeIf(
        value ->
            value == waitersValue
                ? !waiter.get().equals(true)
                : raised.get() != null && vetoes(piece) && !takenOver);
    assertUsableAndReleases(probe, stored);
  }

  /** Returns whether the piece runs before its value is stored, and keeps it out by throwing. */
  private static boolean vetoes(Piece piece) {
    return !piece.isLogged() && piece != Piece.LISTENER && piece != Piece.FILTER;
  }

  private void assertReported(Probe probe, Piece piece, Throwable raised, Throwable thrown) {
    if (raised == null) {
      assertThat(thrown, nullValue());
    } else if (piece.isLogged()) {
      assertThat(thrown, nullValue());
      Await.untilAsserted(() -> assertThat(warnings.about(probe.cache.getName()), hasSize(1)));
      assertThat(chain(warnings.about(probe.cache.getName()).get(0).getThrown()), hasItem(raised));
    } else if (raised instanceof Error || piece.wrapper() == null) {
      assertThat(thrown, sameInstance(raised));
    } else {
      assertWrappedOnce(thrown, piece.wrapper(), raised);
    }
  }

  private void assertUsableAndReleases(Probe probe, List<Probe.Value> stored) {
    probe.code = key -> {};
    run(() -> {
          for (Write write : Write.those(each -> each != Write.REMOVE_ALL)) {
            probe.cache.remove("key");
            write.prepare(probe.cache, "key", "old");
            write.run(probe.cache, "key", "old", "new");
            assertThat(write.name(), probe.cache.containsKey("key"), is(write.stores()));
          }
        })
        .get();
    checkAtRest(probe.cache);
    probe.cache.close();
    Await.untilAsserted(
        () -> stored.forEach(value -> assertThat("releases", value.releases.get(), is(1))));
    probe.values.forEach(value -> assertThat("releases", value.releases.get(), lessThan(2)));
  }

  /** Each round starts a little deeper, so that the overflow strikes at another place. */
  @ParameterizedTest
  @MethodSource("recursions")
  void cacheOutlivesUserCodeThatRecursesThroughItUntilTheStackOverflows(
      Piece piece, boolean listened) {
    for (int round = 0; round < 6; round++) {
      overflowAndCheck(piece, newProbe(piece, listened), round * 5);
    }
  }

  private void overflowAndCheck(Piece piece, Probe probe, int padding) {
    AtomicInteger depth = new AtomicInteger();
    probe.code = key -> probe.trigger(Integer.toString(depth.incrementAndGet()));
    List<Probe.Value> stored = new ArrayList<>(List.of(probe.newValue("before")));
    probe.cache.put("key", stored.get(0));

    Throwable thrown = run(() -> below(padding, () -> probe.trigger("0"))).thrown();

    assertThat(depth.get(), greaterThan(10));
    if (!piece.isLogged()) {
      assertThat(thrown, instanceOf(StackOverflowError.class));
    }
    probe.code = key -> {};
    contents(probe.cache).values().forEach(value -> stored.add((Probe.Value) value));
    run(() ->
            IntStream.rangeClosed(0, depth.get())
                .forEach(level -> probe.cache.put(Integer.toString(level), "after")))
        .get();
    assertUsableAndReleases(probe, stored);
  }

  private static void below(int frames, Runnable action) {
    if (frames == 0) {
      action.run();
    } else {
      below(frames - 1, action);
    }
  }
}
