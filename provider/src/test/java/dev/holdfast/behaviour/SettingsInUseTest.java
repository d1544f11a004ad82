package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings reach a manager's caches, also those that a framework makes from bare JCache. */
class SettingsInUseTest extends Fixture {
  private static final int WARNING_AT = 100_000;

  @TempDir Path folder;

  /** Named in the settings below. */
  public static final class Shouting extends Backend<String, String> {
    @Override
    String read(String key) {
      return key.toUpperCase(Locale.ROOT);
    }
  }

  private CacheManager managerWith(String... lines) throws IOException {
    Path file = Files.write(folder.resolve("cache.properties"), List.of(lines));
    return provider.getCacheManager(file.toUri(), null);
  }

  private static HoldfastCache<Object, Object> bare(CacheManager manager, String name) {
    return holdfast(manager.createCache(name, new MutableConfiguration<>()));
  }

  private static void fill(Cache<Object, Object> cache, int from, int to) {
    IntStream.range(from, to).forEach(number -> cache.put(number, number));
  }

  @Test
  void cacheNamedInTheSettingsIsListedAndOpenedOnce() throws IOException {
    CacheManager shop =
        managerWith(
            "holdfast.cache.books.key-type=java.lang.String",
            "holdfast.cache.books.value-type=java.lang.String",
            "holdfast.cache.books.loader=" + Shouting.class.getName());
    assertThat(shop.getCacheNames(), contains("books"));

    List<Task<Cache<String, String>>> openers =
        race(4, racer -> shop.getCache("books", String.class, String.class));

    Cache<String, String> books = shop.getCache("books");
    openers.forEach(opener -> assertThat(opener.get(), sameInstance(books)));
    assertThat(books.get("title"), is("TITLE"));
    assertThrows(ClassCastException.class, () -> shop.getCache("books", Long.class, String.class));
    assertThrows(CacheException.class, () -> bare(shop, "books"));
    assertThat(shop.getCacheNames(), contains("books"));
  }

  @Test
  void createCacheThatComesFirstAdoptsTheNamedCache() throws IOException {
    CacheManager shop = managerWith("holdfast.cache.books.max-size=10");

    var books = holdfast(shop.createCache("books", wired().setMaxSize(500)));
    IntStream.range(0, 50).forEach(number -> books.put("key" + number, "value"));

    assertThat(shop.getCache("books"), sameInstance(books));
    assertThat(shop.getCacheNames(), contains("books"));
    assertThat("the bound from the settings", books.size(), is(10L));
    assertThat("the writer from code", backend.rows.size(), is(50));
    checkAtRest(books);
  }

  @Test
  void namedCacheOpensAfreshAfterItIsDestroyed() throws IOException {
    CacheManager shop = managerWith("holdfast.cache.books.max-size=10");
    Cache<String, String> first = shop.getCache("books");
    first.put("key", "value");

    shop.destroyCache("books");

    assertThat(first.isClosed(), is(true));
    assertThat(shop.getCache("books").containsKey("key"), is(false));
  }

  @Test
  void patternAppliesToMatchingCachesButCreatesNone() throws IOException {
    CacheManager shop =
        managerWith(
            "holdfast.default.max-size=40",
            "holdfast.cache.com.*.max-size=30",
            "holdfast.cache.com.shop.*.max-size=20",
            "holdfast.cache.com.shop.Book.max-size=10");
    assertThat(shop.getCacheNames(), contains("com.shop.Book"));
    assertThat(shop.getCache("com.shop.Author"), nullValue());
    assertThat(shop.getCache("com.shop.*"), nullValue());

    Map.of("com.shop.Book", 10L, "com.shop.Author", 20L, "com.bank.Account", 30L, "other", 40L)
        .forEach(
            (name, bound) -> {
              var cache = bare(shop, name);
              fill(cache, 0, 100);
              assertThat(name, cache.size(), is(bound));
              checkAtRest(cache);
            });
  }

  @Test
  void settingsTakeEffectAndTheConfigurationShowsThem() throws IOException {
    CacheManager shop =
        managerWith(
            "holdfast.default.statistics=true",
            "holdfast.default.policy=lru",
            "holdfast.cache.b*.expire-after-write=10m",
            "holdfast.cache.books.store-by-value=false");
    var books = holdfast(shop.createCache("books", configuration()));
    Object unserializable = new Object();

    books.put("key", unserializable);
    assertThat(books.get("key"), sameInstance(unserializable));
    clock.advance(Duration.ofMinutes(10));

    assertThat(books.get("key"), nullValue());
    assertThat(books.stats().hits(), is(1L));
    var shown = ManagementTest.configurationOf(books);
    assertThat(shown.isStatisticsEnabled(), is(true));
    assertThat(shown.isStoreByValue(), is(false));
    assertThat(shown.getPolicy(), is(EvictionPolicy.LRU));
    assertThat(shown.getExpireAfterWrite(), is(Duration.ofMinutes(10)));
    assertThat(
        shown.getExpiryPolicyFactory().create().getExpiryForCreation(), is(ScriptedPolicy.TTL));
  }

  @Test
  void propertiesGivenToTheProviderOutrankTheFile() throws IOException {
    Path file =
        Files.writeString(folder.resolve("cache.properties"), "holdfast.default.max-size=10");
    Properties given = new Properties();
    given.setProperty("holdfast.default.max-size", "20");

    assertThat(
        bare(provider.getCacheManager(file.toUri(), null, given), "books").maxSize(), is(20L));
  }

  @Test
  void cacheThatNobodyBoundedWarnsOnce() {
    var cache = bare(manager, "forgotten");

    fill(cache, 1, WARNING_AT);
    assertThat(warnings.about("forgotten"), empty());
    fill(cache, 0, 1);
    assertThat(warnings.about("forgotten"), hasSize(1));
    fill(cache, WARNING_AT, WARNING_AT + 100);

    assertThat(warnings.about("forgotten"), hasSize(1));
    assertThat(warnings.about("forgotten").get(0).getMessage(), containsString("max-size"));
  }

  @Test
  void cacheThatIsUnboundedOnPurposeDoesNotWarn() throws IOException {
    var cache = bare(managerWith("holdfast.default.max-size=unlimited"), "large");

    fill(cache, 0, WARNING_AT + 1);

    assertThat(warnings.about("large"), empty());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "default-update-timestamps-region",
        "shop.default-update-timestamps-region",
        "org.hibernate.cache.spi.TimestampsRegion",
        "org.hibernate.cache.spi.UpdateTimestampsCache"
      })
  void timestampsRegionIsNeverBoundedOrExpiredByADefaultOrAPattern(String region)
      throws IOException {
    CacheManager shop =
        managerWith(
            "holdfast.default.max-size=5",
            "holdfast.default.expire-after-access=1s",
            "holdfast.cache.*.max-size=5",
            "holdfast.cache.*.expire-after-write=1s");
    assertThat("Hibernate probes the legacy names", shop.getCache(region), nullValue());
    var timestamps = shop.createCache(region, configuration());
    var entities = shop.createCache("com.shop.Book", configuration());

    fill(timestamps, 0, 50);
    fill(entities, 0, 50);
    clock.advance(Duration.ofDays(1));

    assertThat(contents(timestamps).size(), is(50));
    assertThat(contents(entities).size(), is(0));
  }
}
