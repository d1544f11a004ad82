package dev.holdfast.features;

import static dev.holdfast.RemovalCause.EXPIRED;
import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.Reservation;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class StaleIfErrorTest extends CacheFixture {
  private static final String KEY = Mutation.KEY;

  private final Backend<String, Resource> backend = new Backend<>();
  private final HoldfastCache<String, Resource> cache =
      cache(
          c ->
              backend
                  .readThrough(c)
                  .setExpireAfterWrite(ofMinutes(1))
                  .setStaleIfError(ofMinutes(5)));
  private final Resource stale = new Resource();

  @SuppressWarnings("TypeParameterUnusedInFormals") // It never returns.
  private static <T> T down(String key) {
    throw new IllegalStateException("cannot load " + key);
  }

  @BeforeEach
  void letAValueExpireWhileTheSourceIsDown() {
    backend.source = StaleIfErrorTest::down;
    cache.put(KEY, stale);
    clock.advance(ofMinutes(2));
    reclaim(cache);
  }

  @Test
  void theExpiredValueStandsInForAFailedLoadByEveryMethod() {
    assertThat(cache.get(KEY), is(stale));
    assertThat(cache.getAll(Set.of(KEY)), is(Map.of(KEY, stale)));
    assertThat(cache.get(KEY, StaleIfErrorTest::down), is(stale));
    assertThat(cache.getAsync(KEY, key -> failedFuture(new IOException())).join(), is(stale));
    try (Lease<String, Resource> lease = cache.fetch(KEY, StaleIfErrorTest::down)) {
      assertThat(lease.value(), is(stale));
      assertThat(lease.isExpired(), is(true));
    }
    assertThat("the first failures are logged", log, hasSize(3));
    assertThat(stale.releases(), is(0));
  }

  @Test
  void itStandsInForAFailedReservation() throws Exception {
    Reservation<String, Resource> owner = cache.reserve(KEY);
    Reservation<String, Resource> other = cache.reserve(KEY);
    owner.fail(new IOException());
    assertThat(other.await(), is(stale));
  }

  @Test
  void otherwiseTheEntryIsAbsent() {
    assertThat(cache.containsKey(KEY), is(false));
    assertThat(cache.acquire(KEY), nullValue());
    assertThat(cache.timeToLive(KEY), is(Optional.empty()));
    assertThat(keysOf(cache), empty());
    assertThat(cache.replace(KEY, new Resource()), is(false));
    assertThat(cache.putIfAbsent(KEY, new Resource()), is(true));
  }

  @Test
  void aLoadThatSucceedsTakesItsPlace() {
    List<Heard.Release> heard = Heard.releases(cache);
    Resource fresh = new Resource();
    assertThat(cache.get(KEY), is(stale));
    backend.source = key -> fresh;
    assertThat(cache.get(KEY), is(fresh));
    assertThat(heard, contains(new Heard.Release(KEY, stale, EXPIRED)));
  }

  @Test
  void itServesNoLongerThanTheSetting() {
    clock.advance(ofMinutes(4).minusNanos(1));
    assertThat(cache.get(KEY), is(stale));
    clock.advance(Duration.ofNanos(1));
    assertThrows(CacheLoaderException.class, () -> cache.get(KEY));
    clock.advance(ofSeconds(1));
    reclaim(cache);
    assertThat(stale.releases(), is(1));
  }

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#unconditional")
  void aValueThatWasRemovedOrReplacedNeverComesBack(Mutation mutation) {
    Resource written = new Resource();
    mutation.apply(cache, written);
    assertThat(stale.releases(), is(1));
    if (mutation.cause == REPLACED) {
      assertThat(cache.get(KEY), is(written));
    } else {
      assertThrows(CacheLoaderException.class, () -> cache.get(KEY));
    }
  }

  @Test
  void aRemovalDuringTheLoadWithdrawsIt() {
    CompletableFuture<Resource> source = new CompletableFuture<>();
    Future<Resource> result = cache.getAsync(KEY, key -> source);
    cache.remove(KEY);
    source.completeExceptionally(new IOException());
    assertThat(Call.failureOf(result), instanceOf(CacheLoaderException.class));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aValueThatTheSourceHasSinceDisownedNeverComesBack(boolean foundNothing) {
    if (foundNothing) {
      assertThat(cache.get(KEY, key -> null), nullValue());
    } else {
      cache.fetch(KEY, key -> Fetched.uncached(new Resource())).close();
    }
    assertThrows(CacheLoaderException.class, () -> cache.get(KEY));
  }

  @Test
  void anErrorIsNotMasked() {
    backend.source = CacheFixture::unexpected;
    assertThrows(AssertionError.class, () -> cache.get(KEY));
  }

  @Test
  void aFailureOfLoadAllOrInsideAProcessorIsNotMasked() {
    CompletionListenerFuture loaded = new CompletionListenerFuture();
    cache.loadAll(Set.of(KEY), false, loaded);
    assertThat(Call.failureOf(loaded), instanceOf(CacheLoaderException.class));
    assertThrows(
        CacheException.class, () -> cache.invoke(KEY, (entry, arguments) -> entry.getValue()));
  }

  @Test
  void withoutTheSettingAFailedLoadThrows() {
    HoldfastCache<String, Resource> plain = cache(backend::readThrough);
    plain.put(KEY, stale, EntryOptions.ttl(ofSeconds(1)));
    clock.advance(ofSeconds(1));
    assertThrows(CacheLoaderException.class, () -> plain.get(KEY));
  }
}
