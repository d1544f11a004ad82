package dev.holdfast.features;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimeToLiveTest extends CacheFixture {

  @ParameterizedTest
  @ValueSource(ints = {5, 500})
  void anOwnTtlTakesThePlaceOfThePolicy(int seconds) {
    HoldfastCache<String, String> cache = cache(c -> c.setExpireAfterWrite(ofSeconds(60)));
    cache.put("a", "one", EntryOptions.ttl(ofSeconds(seconds)));
    clock.advance(ofSeconds(seconds).minusNanos(1));
    assertThat(cache.timeToLive("a"), is(Optional.of(Duration.ofNanos(1))));
    assertThat(cache.get("a"), is("one"));
    clock.advance(Duration.ofNanos(1));
    assertThat(cache.timeToLive("a"), is(Optional.empty()));
    assertThat(cache.get("a"), nullValue());
  }

  @Test
  void readsDoNotChangeAnOwnTtl() {
    HoldfastCache<String, String> cache = cache(c -> c.setExpireAfterAccess(ofSeconds(60)));
    cache.put("own", "one", EntryOptions.ttl(ofSeconds(10)));
    cache.put("plain", "two");
    clock.advance(ofSeconds(4));
    cache.getAll(Set.of("own", "plain"));
    cache.acquire("own").close();
    assertThat(cache.timeToLive("own"), is(Optional.of(ofSeconds(6))));
    assertThat(cache.timeToLive("plain"), is(Optional.of(ofSeconds(60))));
  }

  @Test
  void aLeaseIsAnAccessAndAskingTheTtlIsNot() {
    HoldfastCache<String, String> cache = cache(c -> c.setExpireAfterAccess(ofSeconds(60)));
    cache.put("a", "one");
    clock.advance(ofSeconds(10));
    assertThat(cache.timeToLive("a"), is(Optional.of(ofSeconds(50))));
    assertThat(cache.timeToLive("a"), is(Optional.of(ofSeconds(50))));
    cache.acquire("a").close();
    assertThat(cache.timeToLive("a"), is(Optional.of(ofSeconds(60))));
  }

  @Test
  void theNextPlainWriteAsksThePolicyAgain() {
    HoldfastCache<String, String> renewing = cache(c -> c.setExpireAfterWrite(ofSeconds(60)));
    HoldfastCache<String, String> eternal = cache();
    for (HoldfastCache<String, String> cache : List.of(renewing, eternal)) {
      cache.put("a", "one", EntryOptions.ttl(ofSeconds(10)));
      cache.put("a", "two");
    }
    assertThat(renewing.timeToLive("a"), is(Optional.of(ofSeconds(60))));
    // JCache's eternal policy answers an update with "leave the deadline as it is".
    assertThat(eternal.timeToLive("a"), is(Optional.of(ofSeconds(10))));
  }

  @Test
  void aLaterWriteCanShortenOrLengthenTheTtl() {
    HoldfastCache<String, String> cache = cache();
    cache.put("shortened", "one", EntryOptions.ttl(ofDays(1)));
    cache.put("shortened", "two", EntryOptions.ttl(ofSeconds(1)));
    cache.put("lengthened", "one", EntryOptions.ttl(ofSeconds(1)));
    cache.put("lengthened", "two", EntryOptions.ttl(ofDays(1)));
    clock.advance(ofSeconds(2));
    reclaim(cache);
    assertThat(keysOf(cache), contains("lengthened"));
    assertThat(cache.size(), is(1L));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -1, Long.MIN_VALUE})
  void aTtlOfZeroOrLessStoresNothingAndHidesTheOldValue(long seconds) {
    HoldfastCache<String, String> cache = cache();
    List<String> events = Heard.events(cache);
    cache.put("a", "one", EntryOptions.ttl(ofSeconds(seconds)));
    assertThat(cache.size(), is(0L));
    assertThat(events, empty());
    cache.put("a", "two");
    cache.put("a", "three", EntryOptions.ttl(ofSeconds(seconds)));
    assertThat(cache.get("a"), nullValue());
  }

  @Test
  void aHugeTtlIsForEver() {
    HoldfastCache<String, String> cache = cache(c -> c.setExpireAfterWrite(ofSeconds(1)));
    clock.advance(ofDays(1));
    cache.put("a", "one", EntryOptions.ttl(ofSeconds(Long.MAX_VALUE)));
    clock.advance(ofDays(36_500));
    assertThat(cache.timeToLive("a"), is(Optional.of(FOR_EVER)));
    assertThat(cache.timeToLive("absent"), is(Optional.empty()));
  }

  @Test
  void entriesAreReclaimedAtTheirOwnDeadlinesFromSecondsToYears() {
    HoldfastCache<String, String> cache = cache();
    int entries = 28;
    for (int bits = 1; bits <= entries; bits++) {
      cache.put("key " + bits, "value", EntryOptions.ttl(ofSeconds(1L << bits)));
    }
    long now = 0;
    for (int bits = 1; bits <= entries; bits++) {
      clock.advance(ofSeconds((1L << bits) + 1 - now));
      now = (1L << bits) + 1;
      reclaim(cache);
      assertThat(cache.size(), is((long) entries - bits));
    }
  }

  @Test
  void aPutWithOptionsGoesThroughTheWriterListenersAndStatistics() {
    Backend<String, String> backend = new Backend<>();
    HoldfastCache<String, String> cache =
        cache(c -> backend.writeThrough(c).setStatisticsEnabled(true));
    List<String> events = Heard.events(cache);
    cache.put("a", "one", EntryOptions.weight(2));
    cache.put("a", "two", EntryOptions.ttl(ofSeconds(1)));
    clock.advance(ofSeconds(1));
    assertThat(cache.get("a"), nullValue());
    assertThat(backend.calls, contains("write a", "write a"));
    assertThat(events, contains("CREATED a", "UPDATED a", "EXPIRED a"));
    assertThat(cache.stats().puts(), is(2L));
  }

  @Test
  void acquireEvenIfExpiredHandsOutAnExpiredEntryOnceAndRemovesIt() {
    HoldfastCache<String, Resource> cache = cache();
    List<String> events = Heard.events(cache);
    Resource value = new Resource();
    cache.put("a", value, EntryOptions.ttl(ofSeconds(10)));
    clock.advance(ofSeconds(13));
    try (Lease<String, Resource> lease = cache.acquireEvenIfExpired("a")) {
      assertThat(lease.value(), is(value));
      assertThat(lease.isExpired(), is(true));
      assertThat(lease.timeToLive(), is(ofSeconds(-3)));
      assertThat(cache.size(), is(0L));
      assertThat(cache.acquireEvenIfExpired("a"), nullValue());
      assertThat(value.releases(), is(0));
    }
    assertThat(value.releases(), is(1));
    assertThat(events, contains("CREATED a", "EXPIRED a"));
  }

  @Test
  void acquireEvenIfExpiredLeavesALiveEntryInPlace() {
    HoldfastCache<String, String> cache = cache();
    cache.put("a", "one", EntryOptions.ttl(ofSeconds(10)));
    try (Lease<String, String> lease = cache.acquireEvenIfExpired("a")) {
      assertThat(lease.timeToLive(), is(ofSeconds(10)));
    }
    assertThat(cache.get("a"), is("one"));
  }

  @Test
  void ofRacingCallersOneGetsEachExpiredEntryThatStaleIfErrorKept() {
    HoldfastCache<Integer, String> cache =
        cache(c -> c.setExpireAfterWrite(ofSeconds(1)).setStaleIfError(ofDays(1)));
    IntStream.range(0, 500).forEach(key -> cache.put(key, "value"));
    clock.advance(ofMinutes(1));
    AtomicInteger handedOut = new AtomicInteger();
    Call.together(
        4,
        thread -> {
          for (int key = 0; key < 500; key++) {
            try (Lease<Integer, String> lease = cache.acquireEvenIfExpired(key)) {
              handedOut.addAndGet(lease == null ? 0 : 1);
            }
          }
        });
    assertThat(handedOut.get(), is(500));
    assertThat(cache.size(), is(0L));
  }
}
