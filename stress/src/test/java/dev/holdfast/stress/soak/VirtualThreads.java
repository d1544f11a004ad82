package dev.holdfast.stress.soak;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.stress.BackingStore;
import dev.holdfast.stress.Caches;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;

/**
 * Ten thousand loads at once, each asked for by two virtual threads. No loader returns until all
 * are running, which they never would be if a loader or a waiter held on to its carrier.
 */
final class VirtualThreads extends BackingStore<Integer, Integer> {
  static final int LOADS = 10_000;

  private final CountDownLatch allLoading = new CountDownLatch(LOADS);
  private final AtomicInteger loads = new AtomicInteger();

  private VirtualThreads() {}

  static boolean areAvailable() {
    return Runtime.version().feature() >= 21;
  }

  static void loadAllAtOnce() throws Exception {
    VirtualThreads store = new VirtualThreads();
    ExecutorService executor =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    try (Cache<Integer, Integer> cache =
        Caches.create(store.behind(new HoldfastConfiguration<>()))) {
      List<Future<Boolean>> answers = new ArrayList<>();
      for (int caller = 0; caller < 2 * LOADS; caller++) {
        int key = caller / 2;
        answers.add(executor.submit(() -> cache.get(key) == -key));
      }
      for (Future<Boolean> answer : answers) {
        if (!answer.get(2, MINUTES)) {
          throw new AssertionError("a caller got another key's value");
        }
      }
      if (store.loads.get() != LOADS) {
        throw new AssertionError(store.loads + " loads for " + LOADS + " keys");
      }
    } finally {
      executor.shutdownNow();
    }
  }

  @Override
  public Integer load(Integer key) {
    loads.incrementAndGet();
    allLoading.countDown();
    try {
      allLoading.await();
    } catch (InterruptedException e) {
      throw new CacheLoaderException(e);
    }
    return -key;
  }

  @Override
  public void write(Cache.Entry<? extends Integer, ? extends Integer> entry) {
    throw new AssertionError("a load reached the writer");
  }

  @Override
  public void delete(Object key) {
    throw new AssertionError("a load reached the writer");
  }
}
