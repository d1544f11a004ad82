package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.FakeClock;
import java.time.Duration;
import javax.cache.CacheManager;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpirySettingTest {
  private static final String ANSWERS = "expiry-policy=creation=10m update=unchanged access=1m";

  @Test
  void threeAnswersGovernAnEntry() {
    FakeClock clock = new FakeClock();
    try (CacheManager manager =
        new HoldfastCachingProvider()
            .getCacheManager(null, null, Fixtures.properties("default." + ANSWERS))) {
      var cache =
          (HoldfastCache<String, String>)
              manager.createCache("a", new HoldfastConfiguration<String, String>().setClock(clock));
      cache.put("k", "first");
      clock.advance(Duration.ofMinutes(3));
      cache.put("k", "second");
      assertThat(cache.timeToLive("k").orElseThrow(), is(Duration.ofMinutes(7)));
      cache.get("k");
      assertThat(cache.timeToLive("k").orElseThrow(), is(Duration.ofMinutes(1)));
    }
  }

  @Test
  void aClassMayBeNamed() {
    ExpiryPolicy policy =
        bare(settings("default.expiry-policy=" + EternalExpiryPolicy.class.getName()), "a")
            .getExpiryPolicyFactory()
            .create();
    assertThat(policy, instanceOf(EternalExpiryPolicy.class));
  }

  @Test
  void itAndTheDurationsAreOneChoice() {
    Settings settings =
        settings(
            "default." + ANSWERS,
            "cache.a*.expire-after-write=1h",
            "cache.ab." + ANSWERS,
            "cache.b.expiry-policy=none");

    assertThat(creationIn(settings, "other"), is(Duration.ofMinutes(10)));
    assertThat(creationIn(settings, "a"), is(Duration.ofHours(1)));
    assertThat(creationIn(settings, "ab"), is(Duration.ofMinutes(10)));
    assertThat(
        bare(settings, "b").getExpiryPolicyFactory().create().getExpiryForCreation().isEternal(),
        is(true));
    assertRefused(
        () -> bare(settings("default." + ANSWERS, "default.expire-after-access=1h"), "a"),
        "expiry-policy",
        "expire-after-access");
  }

  @Test
  void aDefaultOneSparesHibernatesTimestamps() {
    var region = bare(settings("default." + ANSWERS), "default-update-timestamps-region");
    assertThat(region.getExpiryPolicyFactory().create(), instanceOf(EternalExpiryPolicy.class));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "creation=10m",
        "creation=unchanged update=1m access=1m",
        "creation=10 update=1m access=1m",
        "10m"
      })
  void anythingElseIsRefused(String value) {
    assertRefused(
        () -> settings("default.expiry-policy=" + value), "holdfast.default.expiry-policy", "give");
  }

  private static Duration creationIn(Settings settings, String cacheName) {
    return Duration.ofMillis(
        bare(settings, cacheName)
            .getExpiryPolicyFactory()
            .create()
            .getExpiryForCreation()
            .getAdjustedTime(0));
  }
}
