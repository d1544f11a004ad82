package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.emptyIterable;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Weigher;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.configuration.ConfigSource;
import com.github.benmanes.caffeine.jcache.configuration.TypesafeConfigurator;
import com.github.benmanes.caffeine.jcache.copy.Copier;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import com.typesafe.config.ConfigFactory;
import dev.holdfast.Dialect;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CaffeineTest {
  @RegisterExtension final Rig rig = new Rig();

  public static final class Length implements Weigher<Object, String> {
    @Override
    public int weigh(Object key, String value) {
      return value.length();
    }
  }

  /** A value is its own time to live, in minutes, and a read halves what is left. */
  public static final class ByValue implements Expiry<String, Integer> {
    @Override
    public long expireAfterCreate(String key, Integer value, long now) {
      return Duration.ofMinutes(value).toNanos();
    }

    @Override
    public long expireAfterUpdate(String key, Integer value, long now, long left) {
      return left;
    }

    @Override
    public long expireAfterRead(String key, Integer value, long now, long left) {
      return left / 2;
    }
  }

  static List<String> samples() {
    return Samples.CAFFEINE;
  }

  /**
   * Returns the bound, and the time to live in milliseconds after a creation, an update and a read.
   */
  private static List<Object> policyOf(Cache<Object, Object> cache) {
    @SuppressWarnings("unchecked")
    CompleteConfiguration<Object, Object> shown =
        cache.getConfiguration(CompleteConfiguration.class);
    if (shown instanceof CaffeineConfiguration<?, ?> own) {
      OptionalLong idle = own.getExpireAfterAccess();
      OptionalLong eager = idle.isPresent() ? idle : own.getExpireAfterWrite();
      List<Object> lazy = answersOf(own.getExpiryPolicyFactory().create());
      Object millis = eager.orElse(0) / 1_000_000;
      return List.of(
          own.getMaximumSize().orElse(0),
          eager.isEmpty()
              ? lazy
              : List.of(millis, millis, idle.isPresent() ? millis : "unchanged"));
    }
    return List.of(
        Rig.configurationOf(cache).getMaxSize(),
        answersOf(shown.getExpiryPolicyFactory().create()));
  }

  private static List<Object> answersOf(ExpiryPolicy policy) {
    List<Object> answers =
        Stream.of(
                policy.getExpiryForCreation(),
                policy.getExpiryForUpdate(),
                policy.getExpiryForAccess())
            .<Object>map(
                answer ->
                    answer == null
                        ? "unchanged"
                        : answer.isEternal() ? "never" : answer.getAdjustedTime(0))
            .toList();
    return answers.stream().allMatch(String.class::isInstance) ? List.of() : answers;
  }

  @ParameterizedTest
  @MethodSource("samples")
  void everyCacheIsWhatCaffeineMakesOfIt(String text) {
    Path file = rig.write("cache.conf", text);
    List<String> declared = new ArrayList<>();
    try (CacheManager manager = rig.holdfast(file)) {
      manager.getCacheNames().forEach(declared::add);
    }
    assertThat(declared, hasSize(3));
    rig.asOn(
        new CaffeineCachingProvider(),
        file,
        manager ->
            Samples.cachesOf(manager, declared).entrySet().stream()
                .map(
                    each ->
                        List.of(
                            each.getKey(),
                            Samples.commonTraitsOf(each.getValue()),
                            policyOf(each.getValue())))
                .toList());
    assertThat(rig.warnings.messages(), is(empty()));
  }

  @Test
  void applicationConfIsReadUnaskedWithItsIncludesAndSystemProperties() throws IOException {
    rig.write("application.conf", "include \"caches\"\nserver.port = ${not.for.us}");
    rig.write(
        "caches.conf",
        "caffeine.jcache.c.policy { maximum.size = 7, eager-expiration.after-write = 1h }");
    rig.own(ConfigFactory::invalidateCaches); // The library keeps the properties that it has seen.
    rig.property("caffeine.jcache.c.policy.maximum.size", "8");
    HoldfastConfiguration<?, ?> shown = Rig.configurationOf(unasked().getCache("c"));
    assertThat(
        List.of(shown.getMaxSize(), shown.getExpireAfterWrite()),
        contains(8L, Duration.ofHours(1)));
  }

  private CacheManager unasked() throws IOException {
    URLClassLoader loader = rig.own(new URLClassLoader(new URL[] {rig.directory.toUri().toURL()}));
    return rig.own(new HoldfastCachingProvider().getCacheManager(null, loader));
  }

  @Test
  void soIsALibrarysSectionButCaffeinesOwnChangesNothing() throws IOException {
    assertThat(
        Rig.configurationOf(unasked().createCache("c", new MutableConfiguration<>())).getDialect(),
        is(Dialect.JCACHE));
    rig.write("reference.conf", "caffeine.jcache.c.policy.maximum.size = 7");
    assertThat(Rig.configurationOf(unasked().getCache("c")).getMaxSize(), is(7L));
  }

  @Test
  void aBrokenFileStopsTheStartOnlyIfItIsAboutCaffeine() throws IOException {
    rig.write("application.conf", "a = ${b}, b = ${a}");
    rig.write("reference.conf", "server { port");
    assertThat(unasked().getCacheNames(), is(emptyIterable()));
    rig.write("application.conf", "caffeine.jcache { c");
    assertThat(
        assertThrows(CacheException.class, this::unasked).getMessage(),
        containsString("application.conf, line 1"));
  }

  @Test
  void aResourceIsMergedWithItsNamesakesAndIncludesFromItsJar() throws IOException {
    rig.write("cache.conf", "caffeine.jcache.first.policy.maximum.size = 1");
    Path jar = rig.directory.resolve("library.jar");
    try (FileSystem inside = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
      Files.writeString(inside.getPath("cache.conf"), "include \"base.conf\"");
      Files.writeString(
          inside.getPath("base.conf"), "caffeine.jcache.second.policy.maximum.size = 2");
    }
    URLClassLoader loader =
        rig.own(new URLClassLoader(new URL[] {rig.directory.toUri().toURL(), jar.toUri().toURL()}));
    assertThat(
        rig.own(
                new HoldfastCachingProvider()
                    .getCacheManager(URI.create("classpath:cache.conf"), loader))
            .getCacheNames(),
        contains("first", "second"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"tenant-a", "classpath:nothing.conf"})
  void aSourceFromCodeIsAskedForTheManagersUri(String uri) {
    ConfigSource before = TypesafeConfigurator.configSource();
    rig.own(() -> TypesafeConfigurator.setConfigSource(before));
    TypesafeConfigurator.setConfigSource(
        (asked, loader) -> ConfigFactory.parseString("caffeine.jcache.\"" + asked + "\" {}"));
    assertThat(
        rig.own(new HoldfastCachingProvider().getCacheManager(URI.create(uri), null))
            .getCacheNames(),
        contains(uri));
  }

  @Test
  void aSupplierFromCodeIsAskedToo() throws IOException {
    ConfigSource before = TypesafeConfigurator.configSource();
    rig.own(() -> TypesafeConfigurator.setConfigSource(before));
    TypesafeConfigurator.setConfigSource(
        () -> ConfigFactory.parseString("caffeine.jcache.c.policy.maximum.size = 9"));
    assertThat(Rig.configurationOf(unasked().getCache("c")).getMaxSize(), is(9L));
  }

  @Test
  void aNameMayBeAPathAsEarlierReleasesOfCaffeineHaveIt() {
    CacheManager manager =
        rig.holdfast(
            rig.write(
                "c.conf",
                "caffeine.jcache { a.Book.policy.maximum.size = 1, a.Book.authors.policy.maximum.size = 2 }"));
    assertThat(manager.getCacheNames(), containsInAnyOrder("a.Book", "a.Book.authors"));
    assertThat(Rig.configurationOf(manager.getCache("a.Book.authors")).getMaxSize(), is(2L));
  }

  @Test
  void itsWeigherIsAdapted() {
    Path file =
        rig.write(
            "c.conf",
            "caffeine.jcache.c.policy.maximum { weight = 100, weigher = \""
                + Length.class.getName()
                + "\" }");
    Cache<Integer, String> cache = rig.holdfast(file).getCache("c");
    IntStream.range(0, 50).forEach(key -> cache.put(key, "ten chars."));
    assertThat(cache.unwrap(HoldfastCache.class).size(), is(10L));
  }

  @Test
  void whatHasNoEffectInCaffeineIsAWarning() {
    rig.holdfast(rig.write("c.conf", "caffeine.jcache {\n  default.maximumSize = 10\n}"));
    assertThat(
        rig.warnings.messages(),
        contains(
            stringContainsInOrder("line 2", "default.maximumSize is none of Caffeine's settings")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          c.policy.maximum.size = many | NUMBER
          c.policy.maximum.weight = 5 | needs a weigher
          c.policy { eager-expiration.after-write = 2m, lazy-expiration.creation = 1m } | an eager and a lazy
          c.key-type = com.shop.Missing | com.shop.Missing
          c.policy = = | Expecting
          c.policy.maximum.size = ${most} | ${most}; set that, or write its value here
          """)
  void whatCannotBeHonouredIsRefusedWithItsLine(String line, String reason) {
    assertThat(
        rig.refusal(rig.write("c.conf", "caffeine.jcache {\n" + line + "\n}")),
        allOf(containsString("c.conf, line 2"), containsString(reason)));
  }

  @Test
  void aMisplacedSettingLeavesItsCacheAndMakesNoOther() {
    Path file =
        rig.write(
            "c.conf", "caffeine.jcache { users { maximum.size = 3 }, a.Book.after-write = 1m }");
    assertThat(rig.holdfast(file).getCacheNames(), contains("a.Book", "users"));
  }

  @Test
  void aMisspeltSectionIsRefusedAsCaffeines() {
    assertThat(
        rig.refusal(rig.write("c.conf", "cafeine.jcache { c {} }")),
        containsString("no caffeine.jcache section"));
  }

  @Test
  void aSizeOfZeroWarnsThatListenersHearNothing() {
    rig.holdfast(
        rig.write(
            "c.conf",
            "caffeine.jcache.c { policy.maximum.size = 0, listeners = [ear] }, ear.class = com.shop.Ear"));
    assertThat(rig.warnings.messages(), contains(containsString("its listeners hear nothing")));
  }

  @Test
  void itsIdentityCopierShares() {
    Object value = new Object();
    CaffeineConfiguration<Object, Object> built = new CaffeineConfiguration<>();
    built.setCopierFactory(Copier::identity).setStoreByValue(true);
    Object seen =
        rig.asOn(
            new CaffeineCachingProvider(),
            null,
            manager -> {
              manager.createCache("c", built).put("k", value);
              return manager.getCache("c").get("k");
            });
    assertThat(seen, is(value));
  }

  @Test
  void anObjectDoesNotDisplaceWhatTheFileDeclares() {
    CacheManager manager =
        rig.holdfast(rig.write("c.conf", "caffeine.jcache.c.policy.maximum.size = 6"));
    assertThat(
        assertThrows(
                CacheException.class, () -> manager.createCache("c", new CaffeineConfiguration<>()))
            .getMessage(),
        containsString("take it out of the file"));
    assertThat(Rig.configurationOf(manager.getCache("c")).getMaxSize(), is(6L));
    manager.destroyCache("c");
    assertThat(
        Rig.configurationOf(manager.createCache("c", new CaffeineConfiguration<>())).getMaxSize(),
        is(0L));
  }

  @ParameterizedTest
  @CsvSource({"holdfast.default.statistics=true, 1", "holdfast.manager.declare-caches=true, 0"})
  void aNameThatMayKeepCodeFromGivingItsObjectIsWarnedOfOnce(String setting, int warnings) {
    CacheManager manager =
        rig.holdfast(null, "holdfast.cache.a.max-size=1", "holdfast.cache.b.max-size=1", setting);
    manager.getCache("a");
    manager.getCache("b");
    assertThat(rig.warnings.messages(), hasSize(warnings));
    assertThat(rig.warnings.messages(), everyItem(containsString("declare-caches=false")));
  }

  @Test
  void anObjectKeepsItsBoundAndExpiry() {
    CaffeineConfiguration<Object, Object> built = new CaffeineConfiguration<>();
    built
        .setMaximumSize(OptionalLong.of(100))
        .setExpireAfterWrite(OptionalLong.of(Duration.ofHours(1).toNanos()))
        .setStatisticsEnabled(true);
    List<Object> seen =
        rig.asOn(
            new CaffeineCachingProvider(),
            null,
            manager -> {
              Cache<Object, Object> cache = manager.createCache("c", built);
              return List.of(policyOf(cache), Samples.commonTraitsOf(cache));
            });
    assertThat(seen, hasItem(List.of(100L, List.of(3_600_000L, 3_600_000L, "unchanged"))));
  }

  @Test
  void itsExpirySeesEntriesAndRunsOnItsTicker() {
    List<Boolean> seen =
        rig.asOn(
            new CaffeineCachingProvider(),
            null,
            manager -> {
              AtomicLong minutes = new AtomicLong();
              CaffeineConfiguration<String, Integer> built = new CaffeineConfiguration<>();
              built
                  .setExpiryFactory(Optional.of(ByValue::new))
                  .setTickerFactory(() -> () -> TimeUnit.MINUTES.toNanos(minutes.get()));
              Cache<String, Integer> cache = manager.createCache("c", built);
              cache.putAll(Map.of("short", 5, "long", 20, "read", 12, "updated", 5));
              cache.get("read");
              cache.put("updated", 60);
              minutes.set(10);
              return Stream.of("short", "long", "read", "updated").map(cache::containsKey).toList();
            });
    assertThat(seen, contains(false, true, false, false));
  }
}
