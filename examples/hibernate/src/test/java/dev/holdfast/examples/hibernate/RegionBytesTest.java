package dev.holdfast.examples.hibernate;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.lessThan;

import dev.holdfast.HoldfastCache;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holdfast's estimate of what Hibernate caches, against what the collector frees. */
class RegionBytesTest {
  private static final int BOUND = 1 << 19;

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  private static void empty(Connection database) throws SQLException {
    try (Statement statement = database.createStatement()) {
      statement.execute("drop all objects");
    }
  }

  static List<String> regions() {
    return List.of(
        TestShop.BOOKS,
        TestShop.BOOKS + "##NaturalId",
        Author.class.getName() + ".books",
        "queries.cheapest");
  }

  @ParameterizedTest
  @MethodSource("regions")
  void aFullRegionOfAnyKindTakesAboutItsBound(String name) {
    try (Shop shop =
        new Shop("bytes", Map.of("hibernate.javax.cache.uri", "by-bytes.properties"))) {
      new Catalogue(4_000, 2_500, 1_000).stock(shop);
      shop.cheapest(0); // Makes the query region.
      HoldfastCache<?, ?> region = TestShop.region(shop, name);
      for (int id = 0; region.weight() < BOUND - 2000; id++) {
        if (name.startsWith("queries")) {
          shop.cheapest(id);
        } else {
          shop.authorPage(id);
        }
      }
      // Other regions, and a database in this JVM, share strings and numbers with this one.
      shop.sessions().inTransaction(session -> session.doWork(RegionBytesTest::empty));
      for (String other : TestShop.manager(shop).getCacheNames()) {
        if (!other.equals(name)) {
          TestShop.region(shop, other).clear();
        }
      }

      long before = liveHeap();
      region.clear();

      assertThat((double) (before - liveHeap()) / BOUND, both(greaterThan(0.8)).and(lessThan(1.1)));
    }
  }

  @Test
  void anEntityIsSizedWithoutItsSessionAndNothingLazyIsLoaded() {
    try (Shop shop = TestShop.open("by-bytes.properties")) {
      Cache<String, Object> cache =
          TestShop.manager(shop)
              .createCache(
                  "entities", new MutableConfiguration<String, Object>().setStoreByValue(false));

      shop.sessions()
          .inSession(
              session -> {
                Author author = session.find(Author.class, 1);
                Genre proxy = session.getReference(Genre.class, 1);
                cache.put(
                    "k",
                    List.of(author, proxy, Collections.unmodifiableCollection(author.getBooks())));

                assertThat(
                    List.of(
                        Hibernate.isInitialized(author.getBooks()), Hibernate.isInitialized(proxy)),
                    contains(false, false));
              });

      assertThat(
          cache.unwrap(HoldfastCache.class).stats().bytes(),
          both(greaterThan(300L)).and(lessThan(2000L)));
    }
  }
}
