package dev.holdfast.features;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Reservation;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReserveTest extends CacheFixture {
  private final Backend<String, String> backend = new Backend<>();
  private final HoldfastCache<String, String> cache = cache(backend::writeThrough);
  private final AtomicReference<Object> lastReference = new AtomicReference<>();

  @Test
  void theFirstCallerOwnsAndFillsFromAnyThread() throws Exception {
    Reservation<String, String> owner = cache.reserve("a");
    Reservation<String, String> other = cache.reserve("a");
    assertThat(List.of(owner.isOwner(), other.isOwner()), contains(true, false));
    assertThat(other.key(), is("a"));
    assertThat(other.state(), is(Reservation.State.WAITING));
    assertThat(cache.containsKey("a"), is(false));

    Call.run(() -> owner.fill("one")).result();
    assertThat(other.state(), is(Reservation.State.SUCCEEDED));
    assertThat(List.of(owner.await(), other.await(), cache.get("a")), everyItem(is("one")));
    assertThat(backend.calls, empty());
  }

  @Test
  void othersWaitBlockingWithATimeoutOrAsynchronously() {
    Reservation<String, String> owner = cache.reserve("a");
    List<Call<String>> waiters =
        List.of(
            Call.blocked(() -> cache.reserve("a").await()),
            Call.blocked(() -> cache.reserve("a").await(ofDays(1))),
            Call.blocked(() -> cache.get("a", CacheFixture::unexpected)));
    CompletableFuture<String> future = cache.reserve("a").toFuture();
    assertThat(future.isDone(), is(false));
    owner.fill("one");
    assertThat(future.getNow(null), is("one"));
    assertThat(waiters.stream().map(Call::result).toList(), everyItem(is("one")));
  }

  @Test
  void ofRacingCallersExactlyOneOwnsEachKey() {
    AtomicInteger owners = new AtomicInteger();
    Call.together(
        4,
        thread -> {
          for (int key = 0; key < 500; key++) {
            try (Reservation<String, String> reservation = cache.reserve("key " + key)) {
              if (reservation.isOwner()) {
                owners.incrementAndGet();
                reservation.fill("value " + key);
              }
              assertThat(reservation.toFuture().join(), is("value " + key));
            }
          }
        });
    assertThat(owners.get(), is(500));
  }

  @Test
  void aPresentEntryHasAlreadySucceeded() throws Exception {
    cache.put("a", "one");
    Reservation<String, String> reservation = cache.reserve("a");
    assertThat(reservation.isOwner(), is(false));
    assertThat(reservation.state(), is(Reservation.State.SUCCEEDED));
    assertThat(reservation.await(Duration.ZERO), is("one"));
  }

  @Test
  void fillTakesTheEntrysOwnTtlAndWeight() {
    cache.reserve("a").fill("one", EntryOptions.ttl(ofSeconds(5)).weight(3));
    assertThat(cache.timeToLive("a"), is(Optional.of(ofSeconds(5))));
    assertThat(cache.weight(), is(3L));
    clock.advance(ofSeconds(5));
    try (Reservation<String, String> next = cache.reserve("a")) {
      assertThat(next.isOwner(), is(true));
    }
  }

  @Test
  void aWaiterWhoGivesUpChangesNothing() throws Exception {
    Reservation<String, String> owner = cache.reserve("a");
    Reservation<String, String> other = cache.reserve("a");
    assertThrows(TimeoutException.class, () -> other.await(Duration.ofMillis(1)));
    Call<String> interrupted = Call.blocked(other::await);
    interrupted.interrupt();
    assertThat(interrupted.failure(), instanceOf(InterruptedException.class));
    other.toFuture().cancel(true);
    other.close();
    assertThat(owner.state(), is(Reservation.State.WAITING));
    owner.fill("one");
    assertThat(other.await(), is("one"));
  }

  @Test
  void failingReachesTheWaitersAndTheNextCallerOwnsAfresh() {
    IOException cause = new IOException("disk");
    Reservation<String, String> owner = cache.reserve("a");
    Reservation<String, String> other = cache.reserve("a");
    Call.run(() -> owner.fail(cause)).result();
    assertThat(other.state(), is(Reservation.State.FAILED));
    assertThat(assertThrows(CacheLoaderException.class, other::await).getCause(), is(cause));
    assertThat(Call.failureOf(other.toFuture()).getCause(), is(cause));
    try (Reservation<String, String> next = cache.reserve("a")) {
      assertThat(next.isOwner(), is(true));
    }
  }

  @Test
  void onlyTheOwnerAnswersAndOnlyOnce() {
    Reservation<String, String> owner = cache.reserve("a");
    Reservation<String, String> other = cache.reserve("a");
    assertThrows(IllegalStateException.class, () -> other.fill("stolen"));
    assertThrows(IllegalStateException.class, () -> other.fail(new IOException()));
    assertThrows(NullPointerException.class, () -> owner.fill(null));
    owner.fill("one");
    assertThrows(IllegalStateException.class, () -> owner.fill("two"));
    assertThrows(IllegalStateException.class, () -> owner.fail(new IOException()));
    owner.close();
    assertThat(other.state(), is(Reservation.State.SUCCEEDED));
    assertThat(cache.get("a"), is("one"));
  }

  @ParameterizedTest
  @CsvSource({"false, abandoned", "true, it is closed"})
  void closingTheReservationOrTheCacheFailsTheWaiters(boolean wholeCache, String reason) {
    Reservation<String, String> owner = cache.reserve("a");
    Reservation<String, String> other = cache.reserve("a");
    Call<String> waiter = Call.blocked(other::await);
    Future<String> future = other.toFuture();
    Runnable close = wholeCache ? cache::close : owner::close;
    close.run();
    assertThat(waiter.failure(), instanceOf(CacheLoaderException.class));
    assertThat(Call.failureOf(future).getMessage(), containsString(reason));
    assertThat(other.state(), is(Reservation.State.FAILED));
    assertThrows(IllegalStateException.class, () -> owner.fill("late"));
  }

  @Test
  void closingTheCacheFailsTheWaitersOfAnOvertakenReservation() {
    try (Reservation<String, String> owner = cache.reserve("a")) {
      Future<String> future = cache.reserve("a").toFuture();
      cache.remove(owner.key());
      cache.close();
      assertThat(Call.failureOf(future), instanceOf(CacheLoaderException.class));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void losingTheReservationToTheCollectorFailsTheWaiters(boolean housekeeping) {
    HoldfastCache<String, String> watched = cache(c -> c.setHousekeeping(housekeeping));
    lastReference.set(watched.reserve("a"));
    Reservation<String, String> other = watched.reserve("a");
    Call<String> waiter = Call.blocked(other::await);
    lastReference.set(null);
    Call.afterCollection("it fails", () -> other.state() == Reservation.State.FAILED);
    assertThat(waiter.failure().getMessage(), containsString("abandoned"));
  }

  @Test
  void aWriteWinsOverALaterFill() throws Exception {
    Reservation<String, String> owner = cache.reserve("a");
    Reservation<String, String> other = cache.reserve("a");
    cache.put("a", "written");
    owner.fill("filled");
    assertThat(other.await(), is("filled"));
    assertThat(cache.get("a"), is("written"));
  }

  @Test
  void aFillThatCannotBeStoredFailsTheOwnerAndTheWaiters() {
    HoldfastCache<String, Object> byValue = cache(c -> c.setStoreByValue(true));
    Reservation<String, Object> owner = byValue.reserve("a");
    Reservation<String, Object> other = byValue.reserve("a");
    assertThrows(CacheException.class, () -> owner.fill(new Object()));
    assertThat(other.state(), is(Reservation.State.FAILED));
  }

  @Test
  void aReservationThatJoinedAFetcherWhoFoundNothingGivesNull() throws Exception {
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> load = cache.getAsync("a", key -> source);
    Reservation<String, String> reservation = cache.reserve("a");
    source.complete(null);
    assertThat(load.get(), nullValue());
    assertThat(reservation.state(), is(Reservation.State.SUCCEEDED));
    assertThat(reservation.await(), nullValue());
  }
}
