package dev.holdfast.examples.hibernate;

import static dev.holdfast.examples.hibernate.Catalogue.isbn;
import static dev.holdfast.examples.hibernate.TestShop.BOOKS;
import static dev.holdfast.examples.hibernate.TestShop.region;
import static dev.holdfast.examples.hibernate.TestShop.statementsDuring;
import static dev.holdfast.examples.hibernate.TestShop.timeToLiveOfAnEntry;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.examples.hibernate.Shop.BookPage;
import dev.holdfast.examples.hibernate.Shop.Offer;
import java.time.Duration;
import javax.cache.CacheManager;
import org.hibernate.KeyType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each kind of region saves SQL, and shows a change at once. */
class SecondLevelCacheTest {
  private final Shop shop = TestShop.open();

  @AfterEach
  void close() {
    shop.close();
  }

  @Test
  void hibernateFindsHoldfastAndClosesItsManager() {
    CacheManager manager = TestShop.manager(shop);
    assertThat(manager.getCachingProvider(), instanceOf(HoldfastCachingProvider.class));

    shop.sessions().close();

    assertThat(manager.isClosed(), is(true));
  }

  @Test
  void entitiesOfEveryStrategyAndNaturalIdsAreServedWithoutSql() {
    assertThat(statementsDuring(shop, () -> shop.bookPage(isbn(5))), is(3L));
    assertThat(statementsDuring(shop, () -> shop.bookPage(isbn(5))), is(0L));

    assertThat(shop.bookPage(isbn(5)), is(new BookPage("Book 5", "Author 1", "Genre 1", 1005)));
    assertThat(region(shop, BOOKS).size(), is(1L));
    assertThat(region(shop, BOOKS + "##NaturalId").size(), is(1L));
    assertThat(region(shop, Author.class.getName()).size(), is(1L));
    assertThat(region(shop, Genre.class.getName()).size(), is(1L));
  }

  @Test
  void aReadWriteEntityIsUpdatedInTheCache() {
    shop.bookPage(isbn(5));
    shop.sessions()
        .inTransaction(
            session -> session.find(Book.class, isbn(5), KeyType.NATURAL).setCents(1105));

    assertThat(statementsDuring(shop, () -> shop.bookPage(isbn(5))), is(0L));
    assertThat(shop.bookPage(isbn(5)).cents(), is(1105));
  }

  @Test
  void aNonstrictEntityIsReadAgainAfterAnUpdate() {
    shop.bookPage(isbn(5));
    shop.renameAuthor(1, "Anonymous");

    assertThat(statementsDuring(shop, () -> shop.bookPage(isbn(5))), is(1L));
    assertThat(shop.bookPage(isbn(5)).author(), is("Anonymous"));
  }

  @Test
  void aCollectionIsServedWithoutSqlUntilItChanges() {
    assertThat(statementsDuring(shop, () -> shop.authorPage(1)), is(2L));
    assertThat(statementsDuring(shop, () -> shop.authorPage(1)), is(0L));

    shop.addBook(isbn(99), "Sequel", 500, 1, 1);

    assertThat(shop.authorPage(1).titles(), contains("Book 1", "Book 5", "Book 9", "Sequel"));
  }

  @Test
  void aQueryIsServedWithoutSqlUntilItsTableChanges() {
    assertThat(statementsDuring(shop, () -> shop.cheapest(1)), is(1L));
    assertThat(statementsDuring(shop, () -> shop.cheapest(1)), is(0L));
    assertThat(shop.cheapest(1).get(0), is(new Offer("Book 1", 1001)));

    shop.raisePrice(isbn(1), 100);

    assertThat(shop.cheapest(1).get(0), is(new Offer("Book 3", 1003)));
  }

  @Test
  void aBulkUpdateDropsTheCachedRows() {
    shop.bookPage(isbn(5));

    shop.sessions()
        .inTransaction(
            session -> session.createMutationQuery("update Book set cents = 1").executeUpdate());

    assertThat(shop.bookPage(isbn(5)).cents(), is(1));
  }

  @Test
  void patternsBoundAndExpireTheRegionsThatHibernateMakes() {
    shop.bookPage(isbn(5));
    shop.cheapest(1);

    assertThat(region(shop, BOOKS).maxSize(), is(10_000L));
    assertThat(region(shop, BOOKS + "##NaturalId").maxSize(), is(10_000L));
    assertThat(region(shop, Author.class.getName() + ".books").maxSize(), is(1_000L));
    assertThat(region(shop, "queries.cheapest").maxSize(), is(100L));
    assertThat(
        timeToLiveOfAnEntry(region(shop, BOOKS)),
        both(greaterThan(Duration.ofMinutes(50))).and(lessThanOrEqualTo(Duration.ofMinutes(61))));
    assertThat(
        timeToLiveOfAnEntry(region(shop, "queries.cheapest")),
        lessThanOrEqualTo(Duration.ofMinutes(6)));
  }
}
