package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.properties;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.stringContainsInOrder;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Warnings;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What settings do to a manager's caches, and what the log says of them. */
class EffectsTest {
  private final HoldfastCachingProvider provider = new HoldfastCachingProvider();
  private final Warnings warnings = new Warnings();

  @AfterEach
  void close() {
    provider.close();
    warnings.close();
  }

  private CacheManager manager(String... lines) {
    return provider.getCacheManager(null, null, properties(lines));
  }

  @Test
  void aCacheThatIsTunedButNotDeclaredKeepsWhatCodeGivesIt() {
    CacheManager manager = manager("manager.declare-caches=false", "cache.books.max-size=5");
    assertThat(manager.getCache("books"), is(nullValue()));

    HoldfastCache<Object, Object> books =
        create(manager, new HoldfastConfiguration<>().setExpireAfterWrite(Duration.ofHours(1)));
    books.put(1, 1);

    assertThat(books.maxSize(), is(5L));
    assertThat(books.timeToLive(1).orElseThrow(), is(lessThan(Duration.ofHours(2))));
  }

  @Test
  void aDisabledCacheStoresNothingButLoadsAndWritesThrough() {
    List<Object> written = new ArrayList<>();
    @SuppressWarnings("unchecked")
    var writer =
        (CacheWriter<Object, Object>)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {CacheWriter.class},
                (proxy, method, arguments) -> written.add(method.getName()));
    HoldfastCache<Object, Object> books =
        create(
            manager("cache.books.enabled=false", "default.redis=redis://127.0.0.1:1"),
            new HoldfastConfiguration<>()
                .setWriteThrough(true)
                .setCacheWriterFactory(() -> writer));

    books.put(1, "a");
    books.put(2, "b", EntryOptions.ttl(Duration.ofHours(1)));
    assertThat(books.get(3, key -> "loaded"), is("loaded"));
    books.remove(1);

    assertThat(books.size(), is(0L));
    assertThat(written, contains("write", "write", "delete"));
  }

  @Test
  void onlyItsExactNameDisablesHibernatesTimestamps() {
    assertThat(
        bare(settings("default.enabled=false"), "default-update-timestamps-region").isEnabled(),
        is(true));
  }

  @Test
  void aFallbackYieldsToADefault() {
    var resolved =
        bare(
            settings("fallback.max-size=1", "default.max-size=2", "fallback.statistics=true"), "c");

    assertThat(resolved.getMaxSize(), is(2L));
    assertThat(resolved.isStatisticsEnabled(), is(true));
  }

  @ParameterizedTest
  @CsvSource({
    "default.max-size=1, false",
    "default.store-by-value=true, true",
    "default.redis=redis://127.0.0.1, true"
  })
  void aPreferenceForReferencesYieldsToTheSettings(String line, boolean byValue) {
    var fromCode = new HoldfastConfiguration<>().setReferencePreferred(true);

    assertThat(settings(line).resolve("c", fromCode).isStoreByValue(), is(byValue));
  }

  @ParameterizedTest
  @CsvSource({
    "cache.books.shrink-ratio=0.5, shrink-ratio has no effect unless policy is lru",
    "default.near-cache=false, near-cache has no effect unless redis is set",
    "default.policy=lru, policy has no effect unless max-size is set",
    "cache.b*.read-through=true, read-through has no effect unless loader is set",
    "cache.books.refresh-after=2h, refresh-after has no effect unless expire-after-write is longer",
    "cache.Books.max-size=1, letter for letter"
  })
  void aSettingThatCanHaveNoEffectIsWarnedOfOnce(String line, String warning) {
    CacheManager manager = manager(line, "default.expire-after-write=1h");
    manager.createCache("books", new MutableConfiguration<>());
    manager.createCache("bags", new MutableConfiguration<>());

    assertThat(warnings.messages(), contains(stringContainsInOrder("\"books\"", warning)));
  }

  @Test
  void aDefaultThatServesOtherCachesIsNotWarnedOf() {
    manager("default.shrink-ratio=0.5", "cache.pages.policy=lru")
        .createCache("books", new MutableConfiguration<>());

    assertThat(warnings.messages(), is(empty()));
  }

  @Test
  void eachCacheLogsTheSettingsThatItEndedUpWith() {
    Logger logger = Logger.getLogger("dev.holdfast.settings");
    Level before = logger.getLevel();
    logger.setLevel(Level.INFO);
    try {
      CacheManager manager =
          manager("cache.books.max-size=500", "cache.books.expire-after-write=600s");
      create(
          manager,
          new HoldfastConfiguration<>().setPolicy(EvictionPolicy.LRU).setStoreByValue(false));
      manager.createCache("plain", new MutableConfiguration<>());
    } finally {
      logger.setLevel(before);
    }

    assertThat(
        warnings.messages(),
        contains(
            "Cache \"books\": max-size=500, policy=lru, expire-after-write=10m, store-by-value=false",
            "Cache \"plain\": max-size=unlimited, store-by-value=true"));
  }

  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  private static HoldfastCache<Object, Object> create(
      CacheManager manager, HoldfastConfiguration<Object, Object> configuration) {
    return manager.createCache("books", configuration).unwrap(HoldfastCache.class);
  }
}
