package dev.holdfast.examples.quarkus;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.transaction.Transactional;
import java.util.ArrayList;
import java.util.List;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.Test;

/** What depends on the container, and the shop does not use. */
@QuarkusTest
public class AnnotationsTest {

  @CacheResult
  abstract static class Counter {
    int calls;

    int next(String key) {
      return ++calls;
    }
  }

  @ApplicationScoped
  static class Tickets extends Counter {}

  @ApplicationScoped
  @CacheDefaults(cacheName = "titles")
  static class Titles {
    @Inject EntityManager entities;

    @CacheResult
    @Transactional
    String of(long id) {
      return entities.find(Book.class, id).title;
    }

    @CachePut
    @Transactional
    void set(long id, @CacheValue String title) {
      entities.find(Book.class, id).title = title;
    }
  }

  @Inject CacheManager manager;
  @Inject Tickets tickets;
  @Inject Titles titles;

  @Test
  void aSuperclassesAnnotationCachesUnderTheBeansName() {
    assertThat(List.of(tickets.next("a"), tickets.next("b"), tickets.next("a")), contains(1, 2, 1));
    assertThat(
        manager.getCacheNames(), hasItem(Tickets.class.getName() + ".next(java.lang.String)"));
  }

  @Test
  void aPutIsMadeOnlyIfItsTransactionCommits() {
    titles.of(3);
    titles.set(3, "Emma");
    assertThat(titles.of(3), is("Emma"));

    // Titles are unique, which the database finds out at the commit.
    assertThrows(RuntimeException.class, () -> titles.set(3, "Middlemarch"));
    assertThat(titles.of(3), is("Emma"));
  }

  @Test
  void aRolledBackTransactionCachesNothingWhoeverBeganIt() {
    String committed = titles.of(2);

    QuarkusTransaction.begin();
    titles.set(2, "Rolled back");
    assertThat("it reads its own write", titles.of(2), is("Rolled back"));
    QuarkusTransaction.rollback();
    assertThat(titles.of(2), is(committed));

    QuarkusTransaction.begin();
    QuarkusTransaction.setRollbackOnly();
    notes.write(1, "doomed");
    QuarkusTransaction.rollback();
    assertThat(notes.read(1), is("stored"));
  }

  @Test
  void aResultIsReusedInItsTransactionAndDroppedByARollback() {
    QuarkusTransaction.begin();
    int first = notes.count();
    assertThat(notes.count(), is(first));
    QuarkusTransaction.rollback();

    assertThat(notes.count(), is(first + 1));
  }

  @Test
  void aPutWaitsForAnOuterTransactionsCommit() {
    QuarkusTransaction.begin();
    notes.write(2, "new");
    assertThat(notes.read(2), is("stored"));
    QuarkusTransaction.commit();

    assertThat(notes.read(2), is("new"));
  }

  abstract static class Hidden<T> {
    @CachePut
    public void write(T id, @CacheValue String note) {}
  }

  /** Being public, it has a bridge to the method of its superclass. */
  @ApplicationScoped
  @CacheDefaults(cacheName = "notes")
  public static class Notes extends Hidden<Integer> {
    int calls;

    @CacheResult
    public String read(Integer id) {
      return "stored";
    }

    @CacheResult(cacheName = "counts")
    public int count() {
      return ++calls;
    }
  }

  @Inject Notes notes;

  public interface Finder<T> {
    Object find(T id);
  }

  public abstract static class Lists {
    @CacheResult(cacheName = "lists")
    public Object find(String id) {
      return "uncached";
    }

    @CachePut(cacheName = "lists")
    public void save(String id, @CacheValue List<String> list) {}
  }

  @ApplicationScoped
  public static class Bridging extends Lists implements Finder<String> {}

  @Inject Bridging lists;

  @Test
  void aPutKeepsTheValueAsItWasPassedAndAGenericInterfaceFindsIt() {
    List<String> reused = new ArrayList<>(List.of("saved"));
    QuarkusTransaction.begin();
    lists.save("a", reused);
    reused.clear();
    QuarkusTransaction.commit();

    Finder<String> generic = lists;
    assertThat(generic.find("a"), is(List.of("saved")));
  }
}
