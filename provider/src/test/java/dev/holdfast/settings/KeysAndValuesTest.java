package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.LOADER;
import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.properties;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastConfiguration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeysAndValuesTest {

  @Test
  void eachSettingReachesItsPropertyInAnyLetterCase() {
    Settings settings =
        settings(
            "DEFAULT.Max-Size=10_000",
            "default.policy=SLru",
            "Cache.a.SEGMENTS=8",
            "default.gets-per-promote=3",
            "default.shrink-ratio=.5",
            "default.probation-ratio=0.1",
            "default.expire-after-write=2H",
            "default.expire-after-access=pt90s",
            "default.refresh-after=250 MS",
            "default.stale-if-error=1d",
            "default.housekeeping=FALSE",
            "default.track-leases=on",
            "default.store-by-value=no",
            "default.statistics=True",
            "default.management=yes",
            "default.read-through=true",
            "default.write-through=true");

    var resolved = bare(settings, "a");

    assertEquals(
        new HoldfastConfiguration<>()
            .setMaxSize(10_000)
            .setPolicy(EvictionPolicy.SLRU)
            .setSegments(8)
            .setGetsPerPromote(3)
            .setShrinkRatio(0.5)
            .setProbationRatio(0.1)
            .setExpireAfterWrite(Duration.ofHours(2))
            .setExpireAfterAccess(Duration.ofSeconds(90))
            .setRefreshAfter(Duration.ofMillis(250))
            .setStaleIfError(Duration.ofDays(1))
            .setHousekeeping(false)
            .setTrackLeases(true)
            .setStoreByValue(false)
            .setStatisticsEnabled(true)
            .setReadThrough(true)
            .setWriteThrough(true),
        resolved);
    assertThat(resolved.isManagementEnabled(), is(true));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          expire-after-write | 10            | give a unit, such as 10s or 10m
          expire-after-write | 0             | give never
          expire-after-write | 10 minutes    | did you mean "10m"?
          expire-after-write | 2w            | ms, s, m, h and d
          expire-after-write | 1.5h          | PT1H30M
          expire-after-write | P1M           | give a duration
          expire-after-write | PT-1S         | give zero, or a millisecond or more
          expire-after-write | 10m # short   | a comment needs a line of its own
          refresh-after      | 0s            | give a millisecond or more
          max-size           | 10,000        | did you mean "10_000"?
          max-size           | 10.000        | did you mean "10_000"?
          max-size           | 10MB          | with no unit
          max-size           | -1            | 0 for no bound
          max-size           | ''            | give a whole number
          max-size           | ${SIZE}       | no system property or environment variable
          max-size           | 9223372036854775808 | too many digits
          segments           | 12            | a power of two
          segments           | 4294967312    | a power of two
          gets-per-promote   | 0             | from 1 to 32767
          shrink-ratio       | 0,2           | did you mean "0.2"?
          shrink-ratio       | 20%           | from 0 to 1
          probation-ratio    | 25            | from 0 to 1
          probation-ratio    | NaN           | from 0 to 1
          policy             | adaptiv       | did you mean "adaptive"?
          policy             | random        | adaptive, lru, slru, lfu, purge
          statistics         | ture          | did you mean "true"?
          statistics         | 1             | true, false
          loader             | com/shop/Load | full name of a class
          listeners          | a.B c.D       | commas
          listeners          | ,             | commas
          """)
  void aBadValueNamesTheKeyTheSourceAndTheFix(String setting, String value, String fix) {
    assertRefused(
        () -> settings("cache.books." + setting + "=" + value),
        "holdfast.cache.books." + setting,
        "\"" + value + "\"",
        "getCacheManager",
        fix);
  }

  @ParameterizedTest
  @CsvSource({
    "default.maxSize, default.max-size",
    "default.maximum_size, default.max-size",
    "default.ttl, default.expire-after-write",
    "default.expire.after.write, default.expire-after-write",
    "defaults.max-size, default.max-size",
    "max-size, default.max-size",
    "cache.max-size, default.max-size",
    "cache..max-size, default.max-size",
    "books.max-size, cache.books.max-size",
    "default.books.max-size, cache.books.max-size",
    "caches.com.shop.Book.polcy, cache.com.shop.Book.policy"
  })
  void anUnknownKeyNamesTheNearestValidOne(String typed, String meant) {
    assertRefused(
        () -> settings(typed + "=1"),
        "holdfast." + typed,
        "getCacheManager",
        "did you mean \"holdfast." + meant + "\"?");
  }

  @Test
  void aBadSystemPropertyIsRefusedAsSuch() {
    System.setProperty("holdfast.default.max-size", "lots");
    try {
      assertRefused(Fixtures::settings, "holdfast.default.max-size", "system properties");
    } finally {
      System.clearProperty("holdfast.default.max-size");
    }
  }

  @Test
  void givenPropertiesCountWithTheirDefaultsAndOthersKeysAreIgnored() {
    Properties given = new Properties(properties("default.max-size=1", "default.segments=2"));
    given.put("holdfast.default.max-size", 3L);
    given.put("hibernate.dialect", "H2");
    given.put(42, "not even a string");

    assertEquals(
        new HoldfastConfiguration<>().setMaxSize(3).setSegments(2),
        bare(Fixtures.load(null, LOADER, given), "a"));
  }

  @Test
  void givenValuesNeedNotBeStrings() {
    Properties given = new Properties();
    given.put("holdfast.default.shrink-ratio", 0.0001);
    given.put("holdfast.default.policy", EvictionPolicy.LFU);
    given.put("holdfast.default.statistics", true);
    given.put("holdfast.default.refresh-after", Duration.ofSeconds(90));
    given.put("holdfast.default.stale-if-error", javax.cache.expiry.Duration.ONE_HOUR);
    given.put("holdfast.default.key-type", Long.class);
    given.put("holdfast.default.value-type", byte[].class);
    given.put("holdfast.default.listeners", List.of("none", "none"));

    assertEquals(
        new HoldfastConfiguration<Long, byte[]>()
            .setShrinkRatio(0.0001)
            .setPolicy(EvictionPolicy.LFU)
            .setStatisticsEnabled(true)
            .setRefreshAfter(Duration.ofSeconds(90))
            .setStaleIfError(Duration.ofHours(1))
            .setTypes(Long.class, byte[].class),
        Fixtures.load(null, LOADER, given).resolve("a", new MutableConfiguration<Long, byte[]>()));
  }

  @Test
  void aDefaultThatPropertiesWillNotHandOverIsNotSkippedInSilence() {
    Properties defaults = new Properties();
    defaults.put("holdfast.default.max-size", 1);

    assertRefused(
        () -> Fixtures.load(null, LOADER, new Properties(defaults)), "max-size", "as a String");
  }

  @Test
  void letterCaseDoesNotDependOnTheLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      var resolved = bare(settings("default.POLICY=ADAPTIVE", "default.MAX-SIZE=UNLIMITED"), "a");

      assertEquals(
          new HoldfastConfiguration<>().setPolicy(EvictionPolicy.ADAPTIVE).setMaxSize(0), resolved);
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void theManualDescribesEverySetting() throws IOException {
    String manual = Files.readString(Path.of("../docs/settings.md"));

    for (Setting setting : SettingTable.ROWS) {
      assertThat(manual, containsString("| `" + setting.name() + "` |"));
    }
  }
}
