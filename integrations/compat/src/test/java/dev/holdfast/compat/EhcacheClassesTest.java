package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.integration.CacheWriterException;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.CacheEventListenerConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.builders.WriteBehindConfigurationBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.event.CacheEvent;
import org.ehcache.event.CacheEventListener;
import org.ehcache.event.EventType;
import org.ehcache.expiry.ExpiryPolicy;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.spi.loaderwriter.CacheLoaderWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Classes that were written for Ehcache, named in a file or given in its configuration object. */
class EhcacheClassesTest {
  private static final Queue<String> CALLS = new ConcurrentLinkedQueue<>();

  @RegisterExtension final Rig rig = new Rig();

  public static final class Listener implements CacheEventListener<Object, Object> {
    @Override
    public void onEvent(CacheEvent<?, ?> event) {
      CALLS.add(
          event.getType()
              + " "
              + event.getKey()
              + " "
              + event.getOldValue()
              + " "
              + event.getNewValue());
      if (event.getKey().equals("bad")) {
        throw new IllegalStateException("expected");
      }
    }
  }

  public static final class OwnListener implements CacheEntryCreatedListener<Object, Object> {
    @Override
    public void onCreated(Iterable<CacheEntryEvent<?, ?>> events) {
      events.forEach(event -> CALLS.add("created " + event.getKey()));
    }
  }

  /** A value is its own time to live, in hours. */
  public static final class ByValue implements ExpiryPolicy<String, Integer> {
    @Override
    public Duration getExpiryForCreation(String key, Integer value) {
      return Duration.ofHours(value);
    }

    @Override
    public Duration getExpiryForAccess(String key, Supplier<? extends Integer> value) {
      return key.equals("once") ? Duration.ZERO : null;
    }

    @Override
    public Duration getExpiryForUpdate(String key, Supplier<? extends Integer> old, Integer value) {
      return Duration.ofHours(value - old.get());
    }
  }

  public static final class Source implements CacheLoaderWriter<String, String> {
    private final Map<String, String> rows = new ConcurrentHashMap<>(Map.of("stored", "row"));

    @Override
    public String load(String key) {
      return rows.get(key);
    }

    @Override
    public void write(String key, String value) throws IOException {
      if (key.equals("bad")) {
        throw new IOException("expected");
      }
      rows.put(key, value);
    }

    @Override
    public void delete(String key) {
      rows.remove(key);
    }
  }

  private Path listening(Class<?> listener, String mode, String... events) {
    return rig.xml(
        """
        <cache alias='c'><listeners><listener>
          <class>%s</class><event-firing-mode>%s</event-firing-mode><event-ordering-mode>ORDERED</event-ordering-mode>%s
        </listener></listeners><heap>4</heap></cache>
        """
            .formatted(
                listener.getName(),
                mode,
                Stream.of(events)
                    .map(event -> "<events-to-fire-on>" + event + "</events-to-fire-on>")
                    .collect(Collectors.joining())));
  }

  private Path withExpiry() {
    return rig.xml(
        "<cache alias='c'><expiry><class>%s</class></expiry><heap>9</heap></cache>"
            .formatted(ByValue.class.getName()));
  }

  private Path withSource() {
    return rig.xml(
        "<cache alias='c'><loader-writer><class>%s</class></loader-writer><heap>9</heap></cache>"
            .formatted(Source.class.getName()));
  }

  private static List<String> heardOf(Cache<Object, Object> cache) {
    CALLS.clear();
    cache.put("k", 1);
    cache.put("k", 2);
    cache.remove("k");
    cache.put("bad", 3);
    return List.copyOf(CALLS);
  }

  private static CacheConfigurationBuilder<Object, Object> onHeap(long entries) {
    return CacheConfigurationBuilder.newCacheConfigurationBuilder(
        Object.class, Object.class, ResourcePoolsBuilder.heap(entries));
  }

  @Test
  void aListenerHearsWhatItAskedForAndCannotFailAWrite() {
    assertThat(
        rig.asOnEhcache(
            listening(Listener.class, "SYNCHRONOUS", "CREATED", "REMOVED"),
            manager -> heardOf(manager.getCache("c"))),
        contains("CREATED k null 1", "REMOVED k 2 null", "CREATED bad null 3"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"SYNCHRONOUS", "ASYNCHRONOUS"})
  void itHearsOfEachEvictionAndOfNothingElse(String mode) {
    CALLS.clear();
    Cache<Integer, Integer> cache =
        rig.holdfast(listening(Listener.class, mode, "EVICTED")).getCache("c");
    IntStream.range(0, 50).forEach(key -> cache.put(key, -key));
    List<String> gone =
        IntStream.range(0, 50)
            .filter(key -> !cache.containsKey(key))
            .mapToObj(key -> "EVICTED " + key + " " + -key + " null")
            .toList();
    cache.removeAll();
    Await.until("all are heard of", () -> CALLS.size() >= 46);
    assertThat(CALLS, containsInAnyOrder(gone.toArray()));
  }

  @Test
  void jcachesKindOfListenerIsAcceptedInItsPlace() {
    assertThat(
        heardOf(rig.holdfast(listening(OwnListener.class, "SYNCHRONOUS", "CREATED")).getCache("c")),
        contains("created k", "created bad"));
  }

  @Test
  void anExpiryPolicySeesKeysAndValues() {
    Path file = withExpiry();
    List<Object> seen =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<String, Integer> cache = manager.getCache("c");
              cache.putAll(Map.of("never", 0, "once", 1, "same", 2, "more", 2));
              cache.putAll(Map.of("same", 2, "more", 5));
              return Stream.of("never", "once", "once", "same", "more")
                  .<Object>map(cache::get)
                  .toList();
            });
    assertThat(seen, contains(null, 1, null, null, 5));
  }

  @Test
  void itOutranksAFallbacksDuration() {
    Path file = withExpiry();
    Cache<String, Integer> cache =
        rig.holdfast(file, "holdfast.fallback.expire-after-write=1h").getCache("c");
    cache.put("never", 0);
    assertThat(cache.containsKey("never"), is(false));
  }

  @Test
  void aLoaderWriterIsOneObjectInBothRoles() {
    Path file = withSource();
    List<Object> seen =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<String, String> cache = manager.getCache("c");
              cache.putAll(Map.of("new", "value", "gone", "soon"));
              cache.remove("gone");
              cache.clear();
              Throwable failure =
                  assertThrows(CacheWriterException.class, () -> cache.put("bad", "value"));
              return Arrays.asList(
                  cache.get("stored"),
                  cache.get("new"),
                  cache.get("gone"),
                  cache.get("bad"),
                  failure.getMessage().endsWith("IOException: expected"));
            });
    assertThat(seen, contains("row", "value", null, null, true));
  }

  @Test
  void aBulkWriteThatPartlyFailsLeavesNothingStale() {
    Path file = withSource();
    List<String> seen =
        rig.asOnEhcache(
            file,
            manager -> {
              Cache<String, String> cache = manager.getCache("c");
              cache.putAll(Map.of("a", "old", "c", "old"));
              assertThrows(
                  CacheWriterException.class,
                  () -> cache.putAll(new TreeMap<>(Map.of("a", "new", "bad", "new", "c", "new"))));
              return List.of(cache.get("a"), cache.get("c"));
            });
    assertThat(seen, contains("new", "new"));
  }

  @Test
  void anObjectKeepsItsBoundsAndExpiry() {
    var built =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
                String.class,
                String.class,
                ResourcePoolsBuilder.heap(100).offheap(1, MemoryUnit.MB))
            .withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(Duration.ofHours(1)));
    HoldfastConfiguration<?, ?> shown =
        Rig.configurationOf(
            rig.holdfast(null)
                .createCache("c", Eh107Configuration.fromEhcacheCacheConfiguration(built)));
    assertThat(
        List.of(
            shown.getKeyType(),
            shown.getMaxSize(),
            shown.getOffHeap(),
            shown.getExpireAfterWrite()),
        contains(String.class, 100L, 1L << 20, Duration.ofHours(1)));
  }

  @Test
  void itKeepsItsListenersAndTakesNoTemplate() {
    var built =
        onHeap(10)
            .withService(
                CacheEventListenerConfigurationBuilder.newEventListenerConfiguration(
                        new Listener(), EventType.UPDATED)
                    .synchronous()
                    .ordered());
    List<Object> seen =
        rig.asOnEhcache(
            rig.xml(Samples.EHCACHE.get(1)),
            manager -> {
              Cache<Object, Object> cache =
                  manager.createCache("c", Eh107Configuration.fromEhcacheCacheConfiguration(built));
              return List.of(heardOf(cache), Samples.commonTraitsOf(cache));
            });
    assertThat(seen, hasItem(List.of("UPDATED k 1 2")));
  }

  @Test
  void itsWriteBehindIsRefused() {
    var built =
        onHeap(10)
            .withService(WriteBehindConfigurationBuilder.newUnBatchedWriteBehindConfiguration());
    CacheManager manager = rig.holdfast(null);
    assertThat(
        assertThrows(
                CacheException.class,
                () ->
                    manager.createCache(
                        "c", Eh107Configuration.fromEhcacheCacheConfiguration(built)))
            .getMessage(),
        stringContainsInOrder("\"c\"", "no write-behind"));
  }
}
