package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.sameInstance;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.FakeClock;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryRemovedListener;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.expiry.ExpiryPolicy;
import org.ehcache.impl.copy.IdentityCopier;
import org.ehcache.jsr107.Eh107Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where Ehcache and Caffeine depart from JCache, their files and objects do so here too. */
class DialectTest {
  @RegisterExtension final Rig rig = new Rig();

  public static final class UntilAccessed implements ExpiryPolicy<Object, Object> {
    @Override
    public Duration getExpiryForCreation(Object key, Object value) {
      return Duration.ofHours(1);
    }

    @Override
    public Duration getExpiryForAccess(Object key, Supplier<?> value) {
      return Duration.ZERO;
    }

    @Override
    public Duration getExpiryForUpdate(Object key, Supplier<?> old, Object value) {
      return null;
    }
  }

  @Test
  void ehcacheCountsAPutIfAbsentOrAProcessorAsAnAccess() {
    Path file =
        rig.xml(
            "<cache alias='c'><expiry><class>%s</class></expiry><heap>9</heap></cache>"
                .formatted(UntilAccessed.class.getName()));
    List<Boolean> seen =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<Object, Object> cache = manager.getCache("c");
              cache.put("processed", 1);
              cache.invoke("processed", (entry, arguments) -> entry.exists());
              return List.of(
                  cache.putIfAbsent("k", 1),
                  cache.putIfAbsent("k", 2),
                  cache.containsKey("k"),
                  cache.containsKey("processed"));
            });
    assertThat(seen, contains(true, false, false, false));
  }

  @ParameterizedTest
  @CsvSource({"ehcache, true", "caffeine, true", "jcache, false"})
  void soItRenewsATimeToIdle(String dialect, boolean renews) {
    Path file =
        rig.xml(
            """
        <service><jsr107:defaults default-template='idle'/></service>
        <cache-template name='idle'><expiry><tti unit='minutes'>10</tti></expiry></cache-template>
        """);
    FakeClock clock = new FakeClock();
    Cache<String, Integer> cache =
        rig.holdfast(file, "holdfast.default.dialect=" + dialect)
            .createCache("c", new HoldfastConfiguration<String, Integer>().setClock(clock));
    for (int step = 0; step < 2; step++) {
      cache.putIfAbsent("k", step);
      clock.advance(Duration.ofMinutes(6));
    }
    assertThat(cache.containsKey("k"), is(renews));
  }

  static List<Object> oddKeys() {
    return List.of(new Object(), new AtomicInteger());
  }

  @ParameterizedTest
  @MethodSource("oddKeys")
  void ehcacheCopiesValuesUnderKeysThatHaveNoEqualCopy(Object key) {
    Path file =
        rig.xml(
            "<cache alias='c'><value-type copier='org.ehcache.impl.copy.SerializingCopier'>java.util.Date</value-type><heap>9</heap></cache>");

    Date value = Date.from(Instant.EPOCH);
    List<Boolean> seen =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<Object, Date> cache = manager.getCache("c");
              cache.put(key, value);
              return List.of(
                  is(value).matches(cache.get(key)),
                  sameInstance(value).matches(cache.get(key)),
                  key.equals(cache.iterator().next().getKey()));
            });
    assertThat(seen, contains(true, false, true));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void ehcachesDefaultCopiersReachAnObjectThatHasNone(boolean hasOwn) {
    Path file =
        rig.xml(
            "<default-copiers><copier type='java.util.Date'>org.ehcache.impl.copy.SerializingCopier</copier></default-copiers>");
    var plain =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
            Long.class, Date.class, ResourcePoolsBuilder.heap(9));
    var built = hasOwn ? plain.withValueCopier(IdentityCopier.identityCopier()) : plain;
    Date value = Date.from(Instant.EPOCH);
    boolean shares =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<Long, Date> cache =
                  manager.createCache("c", Eh107Configuration.fromEhcacheCacheConfiguration(built));
              cache.put(1L, value);
              return sameInstance(value).matches(cache.get(1L));
            });
    assertThat(shares, is(hasOwn));
  }

  @Test
  void aDefaultCopierOfKeysAloneIsWarnedOfForEveryKindOfCache() {
    CacheManager manager =
        rig.holdfast(
            rig.xml(
                """
                <default-copiers><copier type='java.util.Date'>org.ehcache.impl.copy.SerializingCopier</copier></default-copiers>
                <cache alias='c'><key-type>java.util.Date</key-type><heap>9</heap></cache>
                """));
    var plain = new MutableConfiguration<Date, Long>().setTypes(Date.class, Long.class);
    manager.createCache("copies both", plain);
    manager.createCache("shares", plain.setStoreByValue(false));
    manager.createCache(
        "object",
        Eh107Configuration.fromEhcacheCacheConfiguration(
            CacheConfigurationBuilder.newCacheConfigurationBuilder(
                Date.class, Long.class, ResourcePoolsBuilder.heap(9))));

    assertThat(
        rig.warnings.messages().stream().filter(it -> it.contains("do not change a key")).count(),
        is(3L));
  }

  @Test
  void ehcacheLeavesOutWhatATierCannotHold() {
    Path file =
        rig.xml(
            "<cache alias='c'><key-type>java.lang.Long</key-type><value-type>java.util.ArrayList</value-type><resources><heap>5</heap><offheap unit='MB'>1</offheap></resources></cache>");
    boolean kept =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<Object, Object> cache = manager.getCache("c");
              cache.put(1L, new ArrayList<>(List.of("old")));
              cache.put(1L, new ArrayList<>(List.of(new Object())));
              return cache.get(1L) != null;
            });
    assertThat(kept, is(false));
    assertThat(rig.warnings.messages(), hasItem(containsString("an entry is not cached")));
  }

  @ParameterizedTest
  @MethodSource("files")
  void aFrameworksPreferenceForReferencesGivesWayToEitherFile(String text) {
    Cache<?, ?> cache =
        rig.holdfast(rig.write("file.conf", text))
            .createCache("c", new HoldfastConfiguration<>().setReferencePreferred(true));
    assertThat(Rig.configurationOf(cache).isStoreByValue(), is(true));
  }

  static List<String> files() {
    return List.of(Rig.config(""), "caffeine.jcache {}");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void caffeineSendsRemovedForEachEviction(boolean synchronous) {
    List<Integer> seen =
        rig.asOn(
            new CaffeineCachingProvider(),
            null,
            manager -> {
              Cache<Integer, Integer> cache =
                  manager.createCache(
                      "c",
                      new CaffeineConfiguration<Integer, Integer>()
                          .setMaximumSize(OptionalLong.of(4)));
              Queue<Integer> gone = new ConcurrentLinkedQueue<>();
              CacheEntryRemovedListener<Integer, Integer> listener =
                  events -> events.forEach(event -> gone.add(-event.getOldValue()));
              cache.registerCacheEntryListener(
                  new MutableCacheEntryListenerConfiguration<>(
                      () -> listener, null, true, synchronous));
              IntStream.range(0, 50).forEach(key -> cache.put(key, -key));
              Await.until("all are heard of", () -> gone.size() == 46);
              IntStream.range(0, 50).filter(cache::containsKey).forEach(gone::add);
              return gone.stream().sorted().toList();
            });
    assertThat(seen, is(IntStream.range(0, 50).boxed().toList()));
  }

  @Test
  void caffeineChecksNoTypesOnAWrite() {
    Path file =
        rig.write(
            "c.conf",
            "caffeine.jcache.c { key-type = java.lang.Long, value-type = java.lang.Long }");
    Object seen =
        rig.asOn(
            new CaffeineCachingProvider(),
            file,
            manager -> {
              manager.getCache("c").put("no key", "no value");
              return manager.getCache("c").get("no key");
            });
    assertThat(seen, is("no value"));
  }
}
