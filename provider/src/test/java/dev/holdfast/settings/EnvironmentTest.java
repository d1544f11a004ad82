package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.LOADER;
import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.properties;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Variables, placeholders and quotes. */
class EnvironmentTest {
  private static Settings load(Map<String, String> environment, String... lines) {
    return Settings.load(null, LOADER, properties(lines), environment, null);
  }

  @ParameterizedTest
  @CsvSource({
    "HOLDFAST_DEFAULT_MAX_SIZE, books",
    "HOLDFAST_DEFAULT_MAXSIZE, books",
    "HOLDFAST_FALLBACK_MAX_SIZE, books",
    "HOLDFAST_CACHE_BOOKS_MAX_SIZE, books",
    "HOLDFAST_CACHE_TOP_TEN_MAX_SIZE, top-ten",
    "HOLDFAST_CACHE_TOP_TEN_MAX_SIZE, topTen",
    "HOLDFAST_CACHE_COM_SHOP_BOOK_NATURALID_MAX_SIZE, com.shop.Book##NaturalId"
  })
  void aVariableBoundsACacheAndDeclaresNone(String variable, String cacheName) {
    Settings settings = load(Map.of(variable, "500"));

    assertThat(bare(settings, cacheName).getMaxSize(), is(500L));
    assertThat(settings.cacheNames(), is(empty()));
  }

  @Test
  void aVariableOutranksTheSameKeyButNotANarrowerOne() {
    Settings settings =
        load(
            Map.of(
                "HOLDFAST_CACHE_A_B_MAX_SIZE",
                "1",
                "HOLDFAST_DEFAULT_MAX_SIZE",
                "2",
                "HOLDFAST_MANAGER_MAX_BACKGROUND_LOADS",
                "3"),
            "cache.a--b.max-size=10",
            "cache.c*.max-size=30",
            "default.max-size=20");

    assertThat(bare(settings, "a--b").getMaxSize(), is(1L));
    assertThat(bare(settings, "other").getMaxSize(), is(2L));
    assertThat(bare(settings, "c").getMaxSize(), is(30L));
    assertThat(settings.maxBackgroundLoads(), is(3));
  }

  @ParameterizedTest
  @CsvSource({
    "HOLDFAST_SERVICE_HOST, 0",
    "HOLDFAST_PORT_80_TCP_ADDR, 0",
    "HOLDFAST_CACHE_PORT, 0",
    "HOLDFAST_HOME, 0",
    "HOLDFAST_, 0",
    "HOLDFAST_CACHE_SERVICE_PORT_REDIS, 0",
    "HOLDFAST_DEFAULT_MAX_SIZ, 1",
    "HOLDFAST_CACHE_BOOKS_TTL, 1",
    "HOLDFAST_MAX_SIZE, 1",
    "HOLDFAST_CACHES_BOOKS_MAX_SIZE, 1"
  })
  void aVariableThatIsNoSettingStopsNothingAndANearMissIsWarnedOf(String variable, int count) {
    try (Warnings warnings = new Warnings()) {
      assertThat(
          bare(load(Map.of(variable, "${tcp://")), "books"), is(new HoldfastConfiguration<>()));
      assertThat(warnings.messages(), hasSize(count));
    }
  }

  @Test
  void aBadValueNamesItsVariable() {
    assertRefused(
        () -> load(Map.of("HOLDFAST_DEFAULT_MAX_SIZE", "many")),
        "many",
        "HOLDFAST_DEFAULT_MAX_SIZE");
  }

  @Test
  void aFrameworkCanPassTheEnvironmentOnInItsOwnOrder() {
    Properties given = properties("manager.read-environment=false", "default.max-size=1");
    given.setProperty("HOLDFAST_DEFAULT_MAX_SIZE", "2");
    given.setProperty("HOLDFAST_CACHE_BOOKS_MAX_SIZE", "3");
    Settings settings =
        Settings.load(null, LOADER, given, Map.of("HOLDFAST_DEFAULT_MAX_SIZE", "bad"), null);

    assertThat(bare(settings, "other").getMaxSize(), is(1L));
    assertThat(bare(settings, "books").getMaxSize(), is(3L));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "${TEN}m",
        "${UNSET:10m}",
        "${UNSET:${TEN}m}",
        "${TEN:5}${UNSET:}m",
        "\"10m\"",
        "'${TEN}m'"
      })
  void placeholdersAndQuotesAreUnderstood(String value) {
    Settings settings = load(Map.of("TEN", "10"), "default.expire-after-write=" + value);

    assertThat(bare(settings, "c").getExpireAfterWrite(), is(Duration.ofMinutes(10)));
  }

  @ParameterizedTest
  @CsvSource({"${PASSWORD}, a${b}", "a$${b}, a${b}", "a${b, a${b", "a$b, a$b"})
  void aPasswordMayHoldWhatLooksLikeAPlaceholder(String written, String meant) {
    Settings settings =
        load(Map.of("PASSWORD", "a${b}"), "default.redis=redis://:" + written + "@127.0.0.1");

    assertThat(bare(settings, "c").getRedis(), is("redis://:" + meant + "@127.0.0.1"));
  }

  @Test
  void anUnsetPlaceholderNamesItselfAndTheKey() {
    assertRefused(
        () -> load(Map.of(), "default.max-size=${SIZE}"),
        "holdfast.default.max-size",
        "named \"SIZE\"");
    assertRefused(
        () -> load(Map.of(), "cache.${NAME}.max-size=1"),
        "holdfast.cache.${NAME}.max-size",
        "named \"NAME\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".\"a: b.C\"",
        ".'a: b.C'",
        ".[a: b.C]",
        "[a: b.C]",
        ".\"a\\:\\ b.C\"",
        ".${NAME}",
        ".a\\:\\ b.C\u200b"
      })
  void aNameInAFileMayStandInQuotesOrBrackets(String name, @TempDir Path folder)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.properties"), "holdfast.cache" + name + ".max-size = 7");
    Settings settings = Settings.load(file.toUri(), LOADER, null, Map.of("NAME", "a: b.C"), null);

    assertThat(settings.cacheNames(), contains("a: b.C"));
    assertThat(bare(settings, "a: b.C").getMaxSize(), is(7L));
  }
}
