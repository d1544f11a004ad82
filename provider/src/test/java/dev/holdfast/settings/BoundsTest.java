package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Warnings;
import java.util.List;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code max-memory}, beside {@code max-size} and for the manager. */
class BoundsTest {

  private static List<Long> bounds(HoldfastConfiguration<?, ?> configuration) {
    return List.of(configuration.getMaxSize(), configuration.getMaxMemory());
  }

  @ParameterizedTest
  @CsvSource({
    "512kB,524288",
    "64mb,67108864",
    "1.5GB,1610612736",
    "2 MiB,2097152",
    "1_000B,1000",
    "unlimited,0",
    "0,0"
  })
  void sizesAreInPowersOf1024(String text, long bytes) {
    assertThat(bare(settings("default.max-memory=" + text), "c").getMaxMemory(), is(bytes));
  }

  @Test
  void aPercentageIsOfTheHeap() {
    assertThat(
        (double) settings("manager.max-memory=25%").budget(),
        closeTo(Runtime.getRuntime().maxMemory() / 4.0, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1000|as in 1000MB",
        "512m|did you mean \"512MB\"",
        "-1MB|such as 512kB",
        "1,5GB|such as 512kB",
        "0%|no room",
        "3 pages|one of the units"
      })
  void aSizeThatCouldBeMisreadIsRefused(String text, String fix) {
    assertRefused(() -> settings("default.max-memory=" + text), "max-memory", fix);
    assertRefused(() -> settings("manager.max-memory=" + text), "max-memory", fix);
  }

  @Test
  void theStrongerOfTheTwoBoundsWins() {
    Settings settings =
        settings("default.max-size=5", "cache.b*.max-memory=1kB", "cache.books.max-size=7");
    var inCode = new HoldfastConfiguration<>().setMaxMemory(9);

    assertThat(bounds(bare(settings, "authors")), contains(5L, 0L));
    assertThat(bounds(bare(settings, "bills")), contains(0L, 1024L));
    assertThat(bounds(bare(settings, "books")), contains(7L, 0L));
    assertThat(bounds(settings.resolve("authors", inCode)), contains(0L, 9L));
    assertThat(bounds(settings.resolve("books", inCode)), contains(7L, 0L));
    assertThat(
        bounds(settings.resolve("bills", new HoldfastConfiguration<>().setMaxSize(3))),
        contains(0L, 1024L));
  }

  @Test
  void bothAtOneRankAreRefused() {
    assertRefused(
        () -> settings("cache.c.max-size=5", "cache.c.max-memory=1kB"),
        "holdfast.cache.c.max-",
        "one choice");
    assertRefused(
        () -> settings().resolve("c", new HoldfastConfiguration<>().setMaxSize(5).setMaxMemory(9)),
        "\"c\"",
        "one choice");
  }

  @Test
  void noDefaultBoundsHibernatesTimestamps() {
    assertThat(
        bounds(bare(settings("default.max-memory=1MB"), "default-update-timestamps-region")),
        contains(0L, 0L));
  }

  private static List<String> warningsOf(String... lines) {
    try (Warnings warnings = new Warnings()) {
      try (CacheManager manager =
          new HoldfastCachingProvider().getCacheManager(null, null, Fixtures.properties(lines))) {
        manager.createCache("c", new MutableConfiguration<>());
      }
      return warnings.messages().stream()
          .filter(message -> message.contains("max-memory ") || message.contains("no effect"))
          .toList();
    }
  }

  @Test
  void aBudgetThatCoversNoCacheOrExceedsTheHeapIsReported() {
    assertThat(warningsOf("manager.max-memory=10%", "default.policy=lru"), is(empty()));
    assertThat(
        warningsOf("manager.max-memory=10%", "default.max-size=5"),
        contains(stringContainsInOrder("covers no cache", "holdfast.default.max-size")));
    assertThat(
        warningsOf("manager.max-memory=10%", "cache.c*.max-size=5"),
        contains(containsString("covers no cache")));
    assertThat(warningsOf("manager.max-memory=150%"), contains(containsString("the whole heap")));
    assertThat(
        warningsOf("default.max-memory=900TB"),
        contains(stringContainsInOrder("\"c\"", "900TB", "the whole heap")));
  }
}
