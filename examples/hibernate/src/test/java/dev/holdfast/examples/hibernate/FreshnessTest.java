package dev.holdfast.examples.hibernate;

import static dev.holdfast.examples.hibernate.Catalogue.isbn;
import static dev.holdfast.examples.hibernate.TestShop.BOOKS;
import static dev.holdfast.examples.hibernate.TestShop.TIMESTAMPS;
import static dev.holdfast.examples.hibernate.TestShop.region;
import static dev.holdfast.examples.hibernate.TestShop.timeToLiveOfAnEntry;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.HoldfastCache;
import dev.holdfast.examples.hibernate.Shop.Offer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.hibernate.KeyType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Once a commit has returned, nobody reads what it replaced, however hard the cache is pressed. */
class FreshnessTest {
  private static final int THREADS = 4;
  private static final int STEPS = 150;

  @ParameterizedTest
  @ValueSource(strings = {"tiny.properties", "one-entry.properties"})
  void neitherDefaultsNorPatternsBoundOrExpireTheUpdateTimestamps(String settings) {
    try (Shop shop = TestShop.open(settings)) {
      shop.raisePrice(isbn(0), 1);

      HoldfastCache<?, ?> timestamps = region(shop, TIMESTAMPS);
      assertThat(timestamps.maxSize(), is(0L));
      assertThat(timeToLiveOfAnEntry(timestamps), is(Duration.ofNanos(Long.MAX_VALUE)));
    }
  }

  /** With room for one timestamp, the author's would push out the book's. */
  @Test
  void aQueryResultStaysInvalidWhileOtherTablesAreWritten() {
    try (Shop shop = TestShop.open("one-entry.properties")) {
      assertThat(shop.cheapest(0).get(0), is(new Offer("Book 0", 1000)));

      shop.raisePrice(isbn(0), 1);
      shop.renameAuthor(0, "Anonymous");

      assertThat(shop.cheapest(0).get(0), is(new Offer("Book 0", 1001)));
    }
  }

  @Test
  void aRowCachedAfterItsLockWasEvictedDoesNotOutliveTheCommit() {
    try (Shop shop = TestShop.open("one-entry.properties")) {
      shop.sessions()
          .inTransaction(
              writer -> {
                writer.find(Book.class, isbn(0), KeyType.NATURAL).setCents(1);
                writer.flush();

                shop.bookPage(isbn(1));
                assertThat(shop.bookPage(isbn(0)).cents(), is(1000));
                assertThat(TestShop.statementsDuring(shop, () -> shop.bookPage(isbn(0))), is(0L));
              });

      assertThat(shop.bookPage(isbn(0)).cents(), is(1));
    }
  }

  @Test
  void threadsThatRaceToUpdateOneRowLoseNothingAndReadNothingStale() throws Exception {
    try (Shop shop = TestShop.open()) {
      AtomicInteger committed = new AtomicInteger(1000);

      inParallel(
          thread -> {
            committed.accumulateAndGet(shop.raisePrice(isbn(0), 1), Math::max);
            int floor = committed.get();
            assertThat(shop.bookPage(isbn(0)).cents(), greaterThanOrEqualTo(floor));
          });

      assertThat(shop.bookPage(isbn(0)).cents(), is(1000 + THREADS * STEPS));
    }
  }

  /**
   * Each thread has rows of its own, since Hibernate cannot tell that a slow load is out of date
   * once the newer row has been evicted.
   */
  @Test
  void threadsThatEvictEachOthersRowsReadNothingStale() throws Exception {
    try (Shop shop = TestShop.open("tiny.properties")) {
      inParallel(
          thread -> {
            for (int book = thread; book < 2 * THREADS; book += THREADS) {
              int cents = shop.bookPage(isbn(book)).cents();
              shop.raisePrice(isbn(book), 1);
              assertThat(shop.bookPage(isbn(book)).cents(), is(cents + 1));
            }
          });

      for (int book = 0; book < 2 * THREADS; book++) {
        assertThat(shop.bookPage(isbn(book)).cents(), is(1000 + book + STEPS));
      }
      assertThat(region(shop, BOOKS).size(), lessThanOrEqualTo(2L));
      assertThat(shop.sessions().getStatistics().getSecondLevelCacheHitCount(), greaterThan(0L));
    }
  }

  /** There is one writer, since Hibernate does not order two writers' timestamps. */
  @Test
  void queriesThatRaceWithUpdatesReadNothingStale() throws Exception {
    try (Shop shop = TestShop.open("tiny.properties")) {
      AtomicInteger committed = new AtomicInteger(1000);

      inParallel(
          thread -> {
            if (thread == 0) {
              committed.set(shop.raisePrice(isbn(0), -1));
              shop.renameAuthor(0, "Author at " + committed.get());
              shop.renameAuthor(1, "Author at " + committed.get());
            }
            for (int read = 0; read < 3; read++) {
              int ceiling = committed.get();
              assertThat(shop.cheapest(0).get(0).cents(), lessThanOrEqualTo(ceiling));
            }
          });

      assertThat(shop.cheapest(0).get(0).cents(), is(1000 - STEPS));
      assertThat(shop.sessions().getStatistics().getQueryCacheHitCount(), greaterThan(0L));
    }
  }

  /** Has every thread, all starting together, take its steps. A step gets its thread's number. */
  private static void inParallel(IntConsumer step) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try {
      CyclicBarrier start = new CyclicBarrier(THREADS);
      List<Future<?>> threads = new ArrayList<>();
      for (int number = 0; number < THREADS; number++) {
        int thread = number;
        threads.add(
            pool.submit(
                () -> {
                  start.await();
                  for (int i = 0; i < STEPS; i++) {
                    step.accept(thread);
                  }
                  return null;
                }));
      }
      for (Future<?> thread : threads) {
        thread.get(2, MINUTES);
      }
    } finally {
      pool.shutdownNow();
    }
  }
}
