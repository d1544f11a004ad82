package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Invariants;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.FakeClock;
import dev.holdfast.testing.Gate;
import dev.holdfast.testing.Task;
import dev.holdfast.testing.Warnings;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.provider.Arguments;

/**
 * A manager of its own for each test, with a clock, a backend and a listener at hand. After the
 * test every task must end, and every cache that is still open must be sound.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class Fixture {
  static final Duration TTL = Duration.ofMinutes(10);

  private static final AtomicInteger NAMES = new AtomicInteger();

  final CachingProvider provider = new HoldfastCachingProvider();
  final CacheManager manager = provider.getCacheManager(URI.create("urn:behaviour"), null);
  final FakeClock clock = new FakeClock();
  final Backend<String, String> backend = new Backend<>();
  final Recorder<String, String> recorder = new Recorder<>();
  final Warnings warnings = new Warnings();

  private final Queue<Cache<?, ?>> caches = new ConcurrentLinkedQueue<>();
  private final Queue<Task<?>> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Gate> gates = new ConcurrentLinkedQueue<>();
  final Gate gate = newGate();

  @AfterEach
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  final void checkAndClose() {
    try (warnings;
        provider) {
      gates.forEach(Gate::open);
      tasks.forEach(Task::thrown);
      caches.stream().filter(cache -> !cache.isClosed()).forEach(Fixture::checkAtRest);
    }
  }

  /** Checks the structure, once background threads have left the cache alone. */
  static void checkAtRest(Cache<?, ?> cache) {
    Await.untilAsserted(() -> Invariants.check(cache));
  }

  /** Returns a bare configuration on the test's clock. */
  final <K, V> HoldfastConfiguration<K, V> configuration() {
    return new HoldfastConfiguration<K, V>().setClock(clock);
  }

  final HoldfastConfiguration<String, String> strings() {
    return configuration();
  }

  final HoldfastConfiguration<String, String> readThrough() {
    return backend.loading(strings());
  }

  final HoldfastConfiguration<String, String> writeThrough() {
    return backend.writing(strings());
  }

  /** Returns a configuration with the backend as loader and writer, and the recorder listening. */
  final HoldfastConfiguration<String, String> wired() {
    return recorder.listening(backend.writing(readThrough()));
  }

  final <K, V> HoldfastCache<K, V> create(HoldfastConfiguration<K, V> configuration) {
    Cache<K, V> cache = manager.createCache("cache-" + NAMES.incrementAndGet(), configuration);
    caches.add(cache);
    return holdfast(cache);
  }

  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  static <K, V> HoldfastCache<K, V> holdfast(Cache<K, V> cache) {
    return cache.unwrap(HoldfastCache.class);
  }

  final Gate newGate() {
    Gate made = new Gate();
    gates.add(made);
    return made;
  }

  final <T> Task<T> call(Callable<T> call) {
    Task<T> task = Task.start(call);
    tasks.add(task);
    return task;
  }

  final Task<Object> run(Runnable action) {
    return call(Executors.callable(action));
  }

  /** Starts numbered tasks at the same moment. */
  final <T> List<Task<T>> race(int count, IntFunction<T> racer) {
    Gate start = newGate();
    List<Task<T>> racers =
        IntStream.range(0, count)
            .mapToObj(
                number ->
                    call(
                        () -> {
                          start.pass();
                          return racer.apply(number);
                        }))
            .toList();
    start.awaitArrivals(count);
    start.open();
    return racers;
  }

  /** Returns the live entries, without loading any. */
  static <K, V> Map<K, V> contents(Cache<K, V> cache) {
    Map<K, V> contents = new HashMap<>();
    cache.forEach(entry -> contents.put(entry.getKey(), entry.getValue()));
    return contents;
  }

  /** Returns an exception and its causes, outermost first. */
  static List<Throwable> chain(Throwable thrown) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).toList();
  }

  static void assertWrappedOnce(
      Throwable thrown, Class<? extends Throwable> wrapper, Throwable cause) {
    assertThat(thrown, instanceOf(wrapper));
    assertThat(thrown.getCause(), sameInstance(cause));
  }

  /** Returns user code that throws. */
  static <T> Consumer<T> throwing(RuntimeException failure) {
    return unused -> {
      throw failure;
    };
  }

  /** Returns every pairing of the two lists' members. */
  static Stream<Arguments> pairs(List<?> firsts, List<?> seconds) {
    return firsts.stream()
        .flatMap(first -> seconds.stream().map(second -> arguments(first, second)));
  }

  static List<Boolean> either() {
    return List.of(false, true);
  }
}
