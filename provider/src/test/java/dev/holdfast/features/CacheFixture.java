package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.fail;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Invariants;
import dev.holdfast.testing.FakeClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;

/**
 * Gives each test a manager, a clock and the log. Afterwards it checks the structure of every cache
 * that is still open, so a test that leaves a lease or a load behind fails.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class CacheFixture {
  static final Duration FOR_EVER = Duration.ofNanos(Long.MAX_VALUE);

  private static final Logger LOGGER = Logger.getLogger("dev.holdfast");
  private static final AtomicInteger SERIAL = new AtomicInteger();

  final CacheManager manager = new HoldfastCachingProvider().getCacheManager();
  final FakeClock clock = new FakeClock();

  /** What this test's caches have logged. */
  final List<LogRecord> log = new CopyOnWriteArrayList<>();

  private final String namePrefix = "features-" + SERIAL.incrementAndGet() + "-";
  private final List<Cache<?, ?>> caches = new ArrayList<>();
  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord record) {
          if (record.getMessage().contains(namePrefix)) {
            log.add(record);
          }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  @BeforeEach
  final void captureLog() {
    LOGGER.addHandler(handler);
    LOGGER.setUseParentHandlers(false);
  }

  @AfterEach
  final void checkAndClose() {
    try (manager) {
      caches.stream().filter(cache -> !cache.isClosed()).forEach(Invariants::check);
    } finally {
      LOGGER.setUseParentHandlers(true);
      LOGGER.removeHandler(handler);
    }
  }

  /** Returns a cache that stores by reference and does nothing behind the test's back. */
  final <K, V> HoldfastCache<K, V> cache() {
    return cache(settings -> {});
  }

  /** Like {@link #cache()}, with further settings. */
  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  final <K, V> HoldfastCache<K, V> cache(Consumer<HoldfastConfiguration<K, V>> adjust) {
    HoldfastConfiguration<K, V> settings =
        new HoldfastConfiguration<K, V>()
            .setStoreByValue(false)
            .setHousekeeping(false)
            .setClock(clock);
    adjust.accept(settings);
    Cache<K, V> cache = manager.createCache(namePrefix + caches.size(), settings);
    caches.add(cache);
    return cache.unwrap(HoldfastCache.class);
  }

  /** Without housekeeping, any write reclaims what has expired. */
  static void reclaim(HoldfastCache<String, ?> cache) {
    cache.remove("no such key");
  }

  static void assertRefused(Executable call, String naming) {
    assertThat(
        assertThrows(IllegalArgumentException.class, call).getMessage(), containsString(naming));
  }

  /** Stands for a loader or fetcher that must not be called. */
  @SuppressWarnings("TypeParameterUnusedInFormals") // It never returns.
  static <K, V> V unexpected(K key) {
    return fail("a needless load of " + key);
  }

  /** Waits for a background thread that may still be tidying up after its result was seen. */
  static void awaitRest(Cache<?, ?> cache) {
    Call.eventually(
        "the cache is at rest",
        () -> {
          try {
            Invariants.check(cache);
            return true;
          } catch (AssertionError notYet) {
            return false;
          }
        });
  }

  static <K> Set<K> keysOf(Cache<K, ?> cache) {
    Set<K> keys = new HashSet<>();
    cache.forEach(entry -> keys.add(entry.getKey()));
    return keys;
  }
}
