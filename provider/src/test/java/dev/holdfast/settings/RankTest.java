package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.LOADER;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.properties;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastConfiguration;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RankTest {
  private static final Factory<ExpiryPolicy> ONE_DAY =
      CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_DAY);

  @Test
  void withNoSettingsTheResultIsAnEqualCopy() {
    var code =
        new MutableConfiguration<Long, String>()
            .setTypes(Long.class, String.class)
            .setExpiryPolicyFactory(ONE_DAY)
            .setManagementEnabled(true);

    var resolved = settings().resolve("books", code);

    assertEquals(code, resolved);
    assertEquals(resolved, code);
    assertThat(resolved.isManagementEnabled(), is(true));
    assertThat(resolved.isUnboundedByDefault(), is(true));
  }

  @Test
  void theConfigurationFromCodeIsNeverChanged() {
    var code = new HoldfastConfiguration<>();

    var resolved = settings("default.max-size=1", "default.statistics=true").resolve("books", code);

    assertEquals(new HoldfastConfiguration<>(), code);
    assertThat(resolved.getMaxSize(), is(1L));
  }

  @Test
  void aConfigurationNeedNotBeComplete() {
    var code =
        new Configuration<Long, String>() {
          @Override
          public Class<Long> getKeyType() {
            return Long.class;
          }

          @Override
          public Class<String> getValueType() {
            return String.class;
          }

          @Override
          public boolean isStoreByValue() {
            return false;
          }
        };

    assertEquals(
        new HoldfastConfiguration<Long, String>()
            .setTypes(Long.class, String.class)
            .setStoreByValue(false)
            .setMaxSize(1),
        settings("default.max-size=1").resolve("books", code));
  }

  @Test
  void systemPropertiesOutrankGivenOnesWhichOutrankTheFile(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.properties");
    Files.writeString(
        file,
        """
        holdfast.cache.ranked-a.max-size=1
        holdfast.cache.ranked-b.max-size=1
        holdfast.cache.ranked-c.max-size=1
        """);
    Properties given =
        properties("cache.ranked-b.MAX-SIZE=2", "cache.ranked-c.max-size=2", "default.max-size=9");
    System.setProperty("holdfast.cache.ranked-c.max-size", "3");
    try {
      Settings settings = Fixtures.load(file.toUri(), LOADER, given);

      assertThat(bare(settings, "ranked-a").getMaxSize(), is(1L));
      assertThat(bare(settings, "ranked-b").getMaxSize(), is(2L));
      assertThat(bare(settings, "ranked-c").getMaxSize(), is(3L));
    } finally {
      System.clearProperty("holdfast.cache.ranked-c.max-size");
    }
  }

  @ParameterizedTest
  @CsvSource({"com.shop.Book, 1", "com.shop.Pen, 2", "com.Pen, 3", "Pen, 4", "COM.shop.Book, 4"})
  void exactNameThenLongestPatternThenCode(String cache, long maxSize) {
    Settings settings =
        settings(
            "cache.com.shop.Book.max-size=1",
            "cache.*com.shop.Book*x*.max-size=9",
            "cache.com.shop.*.max-size=2",
            "cache.com.*.max-size=3",
            "default.max-size=5");

    var resolved = settings.resolve(cache, new HoldfastConfiguration<>().setMaxSize(4));

    assertThat(resolved.getMaxSize(), is(maxSize));
  }

  @Test
  void patternsOfOneLengthGoByTheirText() {
    assertThat(
        bare(settings("cache.a*.max-size=1", "cache.*b.max-size=2"), "ab").getMaxSize(), is(2L));
  }

  @Test
  void eachSettingIsRankedOnItsOwn() {
    Settings settings =
        settings("cache.books.policy=lru", "cache.b*.segments=4", "default.max-size=5");

    assertEquals(
        new HoldfastConfiguration<>().setPolicy(EvictionPolicy.LRU).setSegments(4).setMaxSize(5),
        bare(settings, "books"));
  }

  @Test
  void whatCodeSetOutranksDefaultEvenAtItsDefaultValue() {
    Settings settings =
        settings(
            "default.max-size=5",
            "default.policy=lru",
            "default.housekeeping=false",
            "default.expire-after-write=1m",
            "default.store-by-value=true",
            "default.statistics=false",
            "default.management=false",
            "default.read-through=false",
            "default.write-through=false",
            "default.key-type=int",
            "default.value-type=int");
    var code =
        new HoldfastConfiguration<String, String>()
            .setMaxSize(0)
            .setPolicy(EvictionPolicy.ADAPTIVE)
            .setHousekeeping(true)
            .setExpireAfterWrite(null)
            .setStoreByValue(false)
            .setStatisticsEnabled(true)
            .setManagementEnabled(true)
            .setReadThrough(true)
            .setWriteThrough(true)
            .setTypes(String.class, String.class);

    var resolved = settings.resolve("books", code);

    assertEquals(code, resolved);
    assertThat(resolved.isManagementEnabled(), is(true));
    assertThat(resolved.isUnboundedByDefault(), is(false));
  }

  @Test
  void onlyExactNamesAreListed() {
    Settings settings =
        settings(
            "cache.a.B$C##NaturalId.max-size=1", "cache.default.max-size=1",
            "cache.a.*.max-size=1", "default.max-size=1");

    assertThat(settings.cacheNames(), contains("a.B$C##NaturalId", "default"));
  }

  @Test
  void oneDurationGivesAStandardPolicy() {
    var minute = javax.cache.expiry.Duration.ONE_MINUTE;

    assertThat(
        bare(settings("default.expire-after-write=1m"), "a").getExpiryPolicyFactory(),
        is(ModifiedExpiryPolicy.factoryOf(minute)));
    assertThat(
        bare(settings("default.expire-after-access=1m"), "a").getExpiryPolicyFactory(),
        is(TouchedExpiryPolicy.factoryOf(minute)));
  }

  @Test
  void twoDurationsGiveAPolicyWithBoth() {
    var code = new HoldfastConfiguration<>().setExpireAfterAccess(Duration.ofMinutes(1));

    var resolved = settings("default.expire-after-write=1h").resolve("a", code);

    var policy = (WriteAndAccessExpiryPolicy) resolved.getExpiryPolicyFactory().create();
    assertThat(policy.afterWrite(), is(Duration.ofHours(1)));
    assertThat(policy.afterAccess(), is(Duration.ofMinutes(1)));
    assertThat(policy.getExpiryForCreation(), is(javax.cache.expiry.Duration.ONE_MINUTE));
    assertThat(policy.getExpiryForAccess(), nullValue());
  }

  @Test
  void aPolicyFromCodeOutranksDefaultButNotAPattern() {
    Settings settings =
        settings("default.expire-after-write=1h", "cache.b*.expire-after-access=1m");
    var code = new MutableConfiguration<>().setExpiryPolicyFactory(ONE_DAY);

    assertThat(settings.resolve("a", code).getExpiryPolicyFactory(), is(ONE_DAY));
    assertThat(
        settings.resolve("b", code).getExpiryPolicyFactory(),
        is(TouchedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_MINUTE)));
  }

  @Test
  void neverAndUnlimitedExemptOneCacheFromADefault() {
    Settings settings =
        settings(
            "default.expire-after-write=1h", "cache.a.expire-after-write=never",
            "default.max-size=1", "cache.a.max-size=unlimited");

    var resolved = bare(settings, "a");

    assertThat(resolved.getExpiryPolicyFactory(), is(EternalExpiryPolicy.factoryOf()));
    assertThat(resolved.getMaxSize(), is(0L));
    assertThat(resolved.isUnboundedByDefault(), is(false));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "default-update-timestamps-region",
        "shop.default-update-timestamps-region",
        "org.hibernate.cache.spi.TimestampsRegion",
        "shop.org.hibernate.cache.spi.UpdateTimestampsCache"
      })
  void hibernatesTimestampsAreBoundedOrExpiredOnlyByTheirExactName(String region) {
    for (String scope : List.of("default.", "cache.*.", "cache." + region + "*.")) {
      Settings settings =
          settings(
              scope + "max-size=1",
              scope + "expire-after-write=1s",
              scope + "expire-after-access=1s",
              scope + "refresh-after=1s",
              scope + "statistics=true");

      assertEquals(
          new HoldfastConfiguration<>().setStatisticsEnabled(true), bare(settings, region));
    }
    assertThat(bare(settings("cache." + region + ".max-size=7"), region).getMaxSize(), is(7L));
  }
}
