package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.notNullValue;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeaseLeakTest extends CacheFixture {

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTrackedLeakIsReportedWithItsStackAndReleased(boolean housekeeping) {
    HoldfastCache<String, Resource> cache =
        cache(c -> c.setTrackLeases(true).setHousekeeping(housekeeping));
    Resource value = new Resource();
    cache.put("a", value);
    leakALease(cache);
    cache.remove("a");
    Call.afterCollection(
        "the value is released",
        () -> {
          if (!housekeeping) {
            reclaim(cache);
          }
          return value.releases() == 1;
        });
    assertThat(log, hasSize(1));
    assertThat(log.get(0).getMessage(), containsString("without being closed"));
    assertThat(
        Arrays.toString(log.get(0).getThrown().getStackTrace()), containsString("leakALease"));
  }

  @Test
  void byDefaultASampleOfLeaksIsReportedWithTheSettingThatFindsAll() {
    HoldfastCache<String, Resource> cache = cache();
    cache.put("a", new Resource());
    int leaks = 10_000;
    for (int i = 0; i < leaks; i++) {
      leakALease(cache);
    }
    Call.afterCollection(
        "a leak is reported",
        () -> {
          reclaim(cache);
          return !log.isEmpty();
        });
    assertThat(log.get(0).getMessage(), containsString("track-leases=true"));
    assertThat(log.size(), lessThan(leaks / 10));
    assertThat(cache.stats().openLeases(), lessThan((long) leaks));
    cache.close(); // The leases outside the sample stay open.
  }

  @Test
  void aLeaseThatIsClosedOrStillHeldIsNoLeak() {
    HoldfastCache<String, Resource> cache = cache(c -> c.setTrackLeases(true));
    cache.put("a", new Resource());
    try (Lease<String, Resource> held = cache.acquire("a")) {
      cache.acquire("a").close();
      leakALease(cache); // Its report shows that the collector has been round.
      cache.remove("a");
      Call.afterCollection(
          "the one leak is reported",
          () -> {
            reclaim(cache);
            return !log.isEmpty();
          });
      assertThat(log, hasSize(1));
      assertThat(held.value().releases(), is(0));
      assertThat(cache.stats().openLeases(), is(1L));
    }
  }

  private static void leakALease(HoldfastCache<String, Resource> cache) {
    assertThat(cache.acquire("a"), notNullValue());
  }
}
