package dev.holdfast.features;

import static dev.holdfast.RemovalCause.CLEARED;
import static dev.holdfast.RemovalCause.EVICTED;
import static dev.holdfast.RemovalCause.EXPIRED;
import static dev.holdfast.RemovalCause.REMOVED;
import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasItems;
import static org.hamcrest.Matchers.is;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.Releasable;
import dev.holdfast.RemovalCause;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import javax.cache.integration.CacheLoaderException;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Threads fetch, evict, replace, remove and expire a few keys, and one of them closes the cache in
 * the midst of it. Every value must be released once, by both routes, and never while leased.
 */
class ReleaseStressTest extends CacheFixture {
  private static final int ROUNDS = 4;
  private static final int THREADS = 4;
  private static final int STEPS = 4000;
  private static final int KEYS = 24;
  private static final int BOUND = 16;

  private final Queue<Tracked> accepted = new ConcurrentLinkedQueue<>();
  private final AtomicInteger releasedWhileLeased = new AtomicInteger();
  private final Set<RemovalCause> causes = ConcurrentHashMap.newKeySet();

  private final class Tracked implements Releasable {
    final AtomicInteger holders = new AtomicInteger();
    final AtomicInteger released = new AtomicInteger();
    final AtomicInteger heard = new AtomicInteger();

    @Override
    public void removedFromCache() {
      released.incrementAndGet();
      if (holders.get() > 0) {
        releasedWhileLeased.incrementAndGet();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyValueIsReleasedOnceAndNeverWhileLeased(EvictionPolicy policy) {
    for (int round = 0; round < ROUNDS; round++) {
      HoldfastCache<Integer, Tracked> cache = newCache(policy, round % 2 == 1, round >= 2);
      int seed = round * THREADS;
      Call.together(THREADS, thread -> work(cache, new Random(seed + thread), thread == 0));
      assertThat(cache.stats().openLeases(), is(0L));
    }
    // A background thread may have had a release in hand when its cache closed.
    Call.eventually("all are released", () -> accepted.stream().allMatch(v -> v.heard.get() > 0));
    assertThat(count(value -> value.released.get() != 1 || value.heard.get() != 1), is(0L));
    assertThat(releasedWhileLeased.get(), is(0));
    assertThat(causes, hasItems(REMOVED, REPLACED, EXPIRED, EVICTED, CLEARED));
  }

  private long count(Predicate<Tracked> test) {
    return accepted.stream().filter(test).count();
  }

  /** Event listeners make writes claim their keys; background work brings in further threads. */
  private HoldfastCache<Integer, Tracked> newCache(
      EvictionPolicy policy, boolean events, boolean background) {
    HoldfastCache<Integer, Tracked> cache =
        cache(
            c ->
                c.setPolicy(policy)
                    .setMaxSize(BOUND)
                    .setSegments(2)
                    .setHousekeeping(background)
                    .setRefreshAfter(background ? ofSeconds(2) : null)
                    .setStaleIfError(background ? ofSeconds(2) : null));
    Heard.onRelease(
        cache,
        (key, value, cause) -> {
          causes.add(cause);
          value.heard.incrementAndGet();
        });
    if (events) {
      Heard.events(cache);
    }
    return cache;
  }

  private void work(HoldfastCache<Integer, Tracked> cache, Random random, boolean closes) {
    Deque<Lease<Integer, Tracked>> held = new ArrayDeque<>();
    try {
      for (int step = 0; step < STEPS; step++) {
        if (closes && step == STEPS * 3 / 4) {
          cache.close();
        }
        hold(act(cache, random), held);
        if (!held.isEmpty() && random.nextInt(5) == 0) {
          cache.put(held.element().key(), held.element().value()); // Wherever it has got to.
        }
        if (held.size() > 2) {
          letGo(held.remove(), random.nextInt(10) == 0);
        }
      }
    } catch (IllegalStateException e) {
      assertThat(e.toString(), cache.isClosed(), is(true));
    } finally {
      held.forEach(lease -> letGo(lease, false));
    }
  }

  /** Does one random thing, and returns the lease that it led to, if any. */
  private Lease<Integer, Tracked> act(HoldfastCache<Integer, Tracked> cache, Random random) {
    int key = random.nextInt(KEYS);
    int kind = random.nextInt(100);
    int answer = random.nextInt(10);
    try {
      if (kind < 40) {
        return cache.fetch(key, missed -> fetch(answer));
      } else if (kind < 50) {
        return cache
            .fetchAsync(key, missed -> completedFuture(answer).thenApply(this::fetch))
            .join();
      } else if (kind < 65) {
        return kind < 60 ? cache.acquire(key) : cache.acquireEvenIfExpired(key);
      }
    } catch (CacheLoaderException | CompletionException failedOrClosed) {
      return null;
    }
    mutate(cache, key, kind - 65);
    return null;
  }

  private void mutate(HoldfastCache<Integer, Tracked> cache, int key, int kind) {
    switch (kind) {
      case 0 -> cache.clear();
      case 1 -> cache.removeIf(other -> other % 4 == key % 4);
      case 2 -> cache.resize(BOUND - key % 8);
      case 3, 4, 5 -> clock.advance(ofSeconds(1));
      case 6, 7, 8, 9, 10, 11, 12, 13 -> cache.remove(key);
      case 14, 15, 16 -> cache.invoke(key, ReleaseStressTest::storeTheSameInstance);
      default -> {
        Tracked value = new Tracked();
        cache.put(key, value);
        accepted.add(value); // A put that the closed cache refuses has accepted nothing.
      }
    }
  }

  private static Object storeTheSameInstance(
      MutableEntry<Integer, Tracked> entry, Object... arguments) {
    if (entry.exists()) {
      entry.setValue(entry.getValue());
    }
    return null;
  }

  private Fetched<Tracked> fetch(int answer) {
    if (answer == 0) {
      throw new UnsupportedOperationException("the source is down");
    } else if (answer == 1) {
      return null;
    }
    Tracked value = new Tracked();
    accepted.add(value);
    return switch (answer) {
      case 2 -> Fetched.uncached(value);
      case 3 -> Fetched.of(value, EntryOptions.weight(BOUND + 1));
      case 4, 5, 6 -> Fetched.of(value, EntryOptions.ttl(ofSeconds(answer - 4)).weight(2));
      default -> Fetched.of(value);
    };
  }

  /** A release before the count went up is seen here, and one after it by the value. */
  private void hold(Lease<Integer, Tracked> lease, Deque<Lease<Integer, Tracked>> held) {
    if (lease != null) {
      lease.value().holders.incrementAndGet();
      releasedWhileLeased.addAndGet(lease.value().released.get());
      held.add(lease);
    }
  }

  private static void letGo(Lease<Integer, Tracked> lease, boolean remove) {
    try (lease) {
      lease.value().holders.decrementAndGet();
      if (remove) {
        lease.remove();
      }
    }
  }
}
