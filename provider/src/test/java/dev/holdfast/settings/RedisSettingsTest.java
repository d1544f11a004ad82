package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.properties;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedisSettingsTest {
  private static final String URL = "redis://127.0.0.1:6379";
  private static final String TIMESTAMPS = "default-update-timestamps-region";

  @Test
  void noneExemptsACacheFromTheDefault() {
    Settings settings = settings("default.redis=" + URL, "cache.local.redis=none");

    assertThat(bare(settings, "shared").getRedis(), is(URL));
    assertThat(bare(settings, "local").getRedis(), is(nullValue()));
  }

  @Test
  void aCacheThatStoresByReferenceStaysLocal() {
    var byReference = new MutableConfiguration<>().setStoreByValue(false);

    assertThat(
        settings("default.redis=" + URL).resolve("files", byReference).getRedis(), is(nullValue()));
  }

  @Test
  void timestampsGoToRedisWithoutANearCache() {
    Settings settings = settings("default.redis=" + URL, "cache.*.near-cache=true");

    assertThat(bare(settings, TIMESTAMPS).getRedis(), is(URL));
    assertThat(bare(settings, TIMESTAMPS).isNearCache(), is(false));
    assertThat(bare(settings, "books").isNearCache(), is(true));
  }

  @Test
  void onlyTheirExactNameGivesTimestampsANearCache() {
    Settings settings = settings("default.redis=" + URL, "cache." + TIMESTAMPS + ".near-cache=on");

    assertThat(bare(settings, TIMESTAMPS).isNearCache(), is(true));
  }

  @Test
  void withoutTheJarTheErrorNamesIt() {
    try (CacheManager manager =
        new HoldfastCachingProvider()
            .getCacheManager(null, null, properties("default.redis=" + URL))) {
      assertRefused(
          () -> manager.createCache("books", new MutableConfiguration<>()),
          "books",
          "dev.holdfast:holdfast-redis");
    }
  }

  @Test
  void aBadAllowListIsRefused() {
    assertRefused(() -> settings("default.redis-allow=com.shop.**; maxdepth=x"), "maxdepth=N");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "default.redis=reddis://ann:hunter2@host",
        "default.redis=\"redis://:hun@ter?hunter2@host",
        "default.redis=http://host?sentinel-password=a@hunter2",
        "default.redis=host:6379,password=hunter2",
        "default.redis=hunter2",
        "default.max-size=redis://:hunter2@host",
        "default.rediss=redis://:hunter2@host",
        "default.redis:redis://:hunter2@host=",
      })
  void errorsHideCredentials(String line) {
    CacheException refusal = assertThrows(CacheException.class, () -> settings(line));

    assertThat(refusal.getMessage(), not(containsString("hunter2")));
  }

  @Test
  void twoUrlsForOneKeyAreRefusedWithoutTheirCredentials() {
    assertRefused(
        () -> settings("default.redis=redis://:hunter2@a", "default.REDIS=redis://:hunter2@b"),
        "\"redis://***@",
        "\"redis://***@");
  }

  @Test
  void toStringHidesCredentials() {
    var configuration =
        new HoldfastConfiguration<>()
            .setRedis("redis-sentinel://ann:hunter2@host:26379?sentinel-password=hunter2#main");

    assertThat(
        configuration.toString(), containsString("redis=redis-sentinel://***@host:26379?***,"));
  }
}
