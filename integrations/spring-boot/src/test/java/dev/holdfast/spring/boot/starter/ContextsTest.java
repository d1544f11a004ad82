package dev.holdfast.spring.boot.starter;

import static dev.holdfast.spring.boot.starter.Contexts.cache;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.logging.Logger;
import javax.cache.configuration.MutableConfiguration;
import javax.management.ObjectName;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.annotation.Bean;

/** How the starter fits among an application's own beans, and Boot's. */
class ContextsTest {
  @RegisterExtension final Contexts contexts = new Contexts();

  @EnableCaching
  @EnableAutoConfiguration
  static class Whole {}

  static class OwnManager {
    @Bean
    CacheManager cacheManager() {
      return new ConcurrentMapCacheManager();
    }
  }

  @Entity(name = "Book")
  @Cacheable
  public static class Book {
    @Id long id = 1;
    String title = "Emma";
  }

  @Test
  void eachContextHasItsOwnCachesAndItsCustomizersCreateThem() {
    contexts.<javax.cache.CacheManager>addCustomizer(
        "JCacheManagerCustomizer",
        manager -> manager.createCache("vets", new MutableConfiguration<>()));
    var first = contexts.start();
    var second = contexts.start();

    cache(first, "vets").put(1, "first");
    first.close();

    assertThat(cache(second, "vets").get(1), is(nullValue()));
  }

  @Test
  void aSecondContextRunsBesideAPersistentCache(@TempDir Path directory) {
    String[] arguments = {
      "--holdfast.manager.directory=" + directory,
      "--holdfast.cache.pages.disk=1MB",
      "--holdfast.cache.pages.persistent=true"
    };
    try (var first = contexts.start(arguments);
        var second = contexts.start(arguments)) {
      cache(first, "pages").put(1, "first");

      assertThat(cache(second, "pages").get(1), is(nullValue()));
    }
  }

  @Test
  void aSettingTunesACacheAndDoesNotDisplaceWhatCodeCreates() {
    contexts.<javax.cache.CacheManager>addCustomizer(
        "JCacheManagerCustomizer",
        manager -> {
          if (manager.getCache("users") == null) {
            manager.createCache(
                "users", new HoldfastConfiguration<>().setExpireAfterWrite(Duration.ofHours(1)));
          }
        });
    var users = cache(contexts.start("--holdfast.cache.users.max-size=5"), "users");
    users.put(1, 1);

    assertThat(users.maxSize(), is(5L));
    assertThat(users.timeToLive(1).orElseThrow(), is(lessThan(Duration.ofHours(2))));
  }

  @Test
  void bootsOtherCustomizersAndCacheNamesApply() {
    contexts.<Properties>addCustomizer(
        "JCachePropertiesCustomizer", it -> it.put("holdfast.default.max-size", "9"));
    contexts.<JCacheCacheManager>addCustomizer(
        "CacheManagerCustomizer", it -> it.setAllowNullValues(false));
    var context = contexts.start("--spring.cache.cache-names=a,b");
    CacheManager manager = context.getBean(CacheManager.class);

    assertThat(manager.getCacheNames(), contains("a", "b"));
    assertThat(cache(context, "a").maxSize(), is(9L));
    assertThrows(IllegalArgumentException.class, () -> manager.getCache("a").put(1, null));
  }

  @Test
  void typeNoneAndTheApplicationsOwnManagerWin() {
    assertThat(
        contexts
            .start(List.of(Whole.class), "--spring.cache.type=none")
            .getBean(CacheManager.class),
        instanceOf(NoOpCacheManager.class));
    assertThat(
        contexts
            .start(List.of(OwnManager.class, Contexts.Caching.class, Contexts.Starter.class))
            .getBean(CacheManager.class),
        instanceOf(ConcurrentMapCacheManager.class));
  }

  @Test
  void anotherProviderWinsUnderEitherPropertyAndBootsOwnComesFirst() {
    List<Class<?>> starter = List.of(Contexts.Starter.class);
    String ofJCache = "--javax.cache.spi.CachingProvider=com.shop.Other";
    String ofBoot = "--spring.cache.jcache.provider=dev.holdfast.HoldfastCachingProvider";

    assertThat(contexts.start(starter, ofJCache).containsBean("jCacheCacheManager"), is(false));
    assertThat(
        contexts
            .start(starter, ofJCache, "--spring.cache.jcache.provider=")
            .containsBean("jCacheCacheManager"),
        is(false));
    assertThat(
        contexts.start(starter, ofJCache, ofBoot).containsBean("jCacheCacheManager"), is(true));
  }

  @Test
  void hibernatesRegionsAndLaterCachesAreBoundedAndMeasured() {
    var context = contexts.start(List.of(Whole.class), "--holdfast.default.max-size=7");
    MeterRegistry meters = context.getBean(MeterRegistry.class);
    var jcache = context.getBean(javax.cache.CacheManager.class);
    SessionFactory sessions =
        context.getBean(EntityManagerFactory.class).unwrap(SessionFactory.class);
    sessions.inTransaction(session -> session.persist(new Book()));
    sessions.inSession(session -> session.find(Book.class, 1L));
    cache(context, "later").put(1, 1);
    jcache.destroyCache("later");
    cache(context, "later").putAll(Map.of(1, 1, 2, 2));

    assertThat(
        meters.get("cache.max.size").tag("cache", Book.class.getName()).gauge().value(), is(7.0));
    assertThat(cache(context, Book.class.getName()).size(), is(1L));
    assertThat(
        meters
            .get("cache.puts")
            .tags("name", "later", "cache.manager", "cacheManager")
            .functionCounter()
            .count(),
        is(2.0));

    sessions.close();
    assertThat(jcache.isClosed(), is(false));
    context.close();
    assertThat(jcache.isClosed(), is(true));
  }

  @Test
  void hibernateSharesTheManagerIfBothNameOneFile(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("both.properties"), "holdfast.default.max-size=7");
    var context =
        contexts.start(
            List.of(Whole.class),
            "--spring.cache.jcache.config=file:" + file,
            "--spring.jpa.properties.hibernate.javax.cache.uri=" + file.toUri());

    assertThat(
        context.getBean(javax.cache.CacheManager.class).getCacheNames(),
        hasItem(Book.class.getName()));
  }

  @Test
  void oneBudgetCoversSpringsCachesAndHibernatesAndShowsInAnEndpoint() throws Exception {
    var context =
        contexts.start(
            List.of(Whole.class),
            "--holdfast.manager.max-memory=1%",
            "--spring.jmx.enabled=true",
            "--management.endpoints.jmx.exposure.include=holdfast");
    cache(context, "pages").get("k", key -> new byte[10_000]);
    cache(context, "pages").get("k");

    Object answer =
        ManagementFactory.getPlatformMBeanServer()
            .invoke(
                new ObjectName("org.springframework.boot:type=Endpoint,name=Holdfast"),
                "sizes",
                new Object[0],
                new String[0]);

    assertThat(
        answer.toString(),
        allOf(
            matchesPattern(
                ".*pages=\\{entries=1, bytes=10\\d{3}, budgetShare=[1-9]\\d*, hitRatio=0.5, hitRatioAtHalfSize=.*"),
            matchesPattern(
                ".*Book=\\{entries=0, bytes=0, budgetShare=[1-9]\\d*, hitRatio=0.0}.*")));
  }

  @Test
  void settingsThatServeNoCacheAreWarnedOf() {
    List<String> warnings = new ArrayList<>();
    Logger logger = Logger.getLogger("dev.holdfast.spring");
    String[] arguments = {
      "--holdfast.default.max-size=1", "--logging.level.dev.holdfast.spring=warn"
    };
    logger.setFilter(record -> !warnings.add(record.getMessage()));
    try {
      contexts.start(arguments);
      assertThat(warnings, is(empty()));

      contexts.start(List.of(Contexts.Starter.class), arguments);
      assertThat(warnings, contains(containsString("@EnableCaching")));

      warnings.clear();
      contexts.start(arguments[1], "--spring.cache.caffeine.spec=maximumSize=10");
      assertThat(warnings, contains(containsString("spec has no effect")));
    } finally {
      logger.setFilter(null);
    }
  }
}
