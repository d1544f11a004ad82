package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasItems;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.ehcache.config.CacheRuntimeConfiguration;
import org.ehcache.config.ResourceType;
import org.ehcache.config.SizedResourcePool;
import org.ehcache.config.units.MemoryUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class EhcacheFileTest {
  private static final String TEMPLATE =
      """
      <service><jsr107:defaults default-template='t' enable-statistics='true'/></service>
      <cache alias='c' uses-template='t'/>
      <cache-template name='t'><expiry><ttl>60</ttl></expiry><heap>10</heap></cache-template>
      """;

  @RegisterExtension final Rig rig = new Rig();

  static List<String> samples() {
    return Samples.EHCACHE;
  }

  /**
   * Returns entries, bytes of heap, off-heap and disk, persistence, and the time to live after a
   * write and a read.
   */
  private static List<Object> boundsOf(Cache<Object, Object> cache) {
    if (cache instanceof HoldfastCache) {
      HoldfastConfiguration<?, ?> shown = Rig.configurationOf(cache);
      Optional<Duration> idle = Optional.ofNullable(shown.getExpireAfterAccess());
      return List.of(
          shown.getMaxSize(),
          shown.getMaxMemory(),
          shown.getOffHeap(),
          shown.getDisk(),
          shown.isPersistent(),
          Optional.ofNullable(shown.getExpireAfterWrite()).or(() -> idle),
          idle);
    }
    @SuppressWarnings("unchecked")
    CacheRuntimeConfiguration<Object, Object> shown =
        cache.unwrap(org.ehcache.Cache.class).getRuntimeConfiguration();
    SizedResourcePool heap = shown.getResourcePools().getPoolForResource(ResourceType.Core.HEAP);
    SizedResourcePool disk = shown.getResourcePools().getPoolForResource(ResourceType.Core.DISK);
    boolean counts = heap != null && bytesOf(heap) == 0 && heap.getSize() != Long.MAX_VALUE;
    return List.of(
        counts ? heap.getSize() : 0L,
        bytesOf(heap),
        bytesOf(shown.getResourcePools().getPoolForResource(ResourceType.Core.OFFHEAP)),
        bytesOf(disk),
        disk != null && disk.isPersistent(),
        finite(shown.getExpiryPolicy().getExpiryForCreation("key", "value")),
        finite(shown.getExpiryPolicy().getExpiryForAccess("key", () -> "value")));
  }

  private static long bytesOf(SizedResourcePool pool) {
    return pool != null && pool.getUnit() instanceof MemoryUnit unit
        ? unit.toBytes(pool.getSize())
        : 0;
  }

  private static Optional<Duration> finite(Duration duration) {
    return Optional.ofNullable(duration).filter(length -> length.toDays() < 36_500);
  }

  @ParameterizedTest
  @MethodSource("samples")
  void everyCacheIsWhatEhcacheMakesOfIt(String elements) {
    rig.asOnEhcache(
        rig.xml(elements),
        manager ->
            Samples.cachesOf(manager, manager.getCacheNames()).entrySet().stream()
                .map(
                    each ->
                        List.of(
                            each.getKey(),
                            Samples.commonTraitsOf(each.getValue()),
                            boundsOf(each.getValue())))
                .toList());
    assertThat(rig.warnings.messages(), is(empty()));
  }

  @Test
  void aTemplateOutranksWhatJCachesSettersSay() {
    MutableConfiguration<Object, Object> code =
        new MutableConfiguration<>()
            .setExpiryPolicyFactory(
                CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_DAY));
    assertThat(
        rig.asOnEhcache(rig.xml(TEMPLATE), manager -> boundsOf(manager.createCache("new", code))),
        hasItem(Optional.of(Duration.ofMinutes(1))));
  }

  @Test
  void holdfastsOwnSettersOutrankIt() {
    HoldfastConfiguration<?, ?> shown =
        Rig.configurationOf(
            rig.holdfast(rig.xml(TEMPLATE))
                .createCache("new", new HoldfastConfiguration<>().setMaxMemory(1 << 20)));
    assertThat(
        List.of(shown.getMaxSize(), shown.getMaxMemory(), shown.getExpireAfterWrite()),
        contains(0L, 1L << 20, Duration.ofMinutes(1)));
  }

  @ParameterizedTest
  @CsvSource({
    "holdfast.cache.c.max-size=5, 5, 0, PT1M",
    "holdfast.cache.*.max-memory=1kB, 0, 1024, PT1M",
    "holdfast.default.max-size=5, 5, 0, PT1M",
    "holdfast.default.expire-after-write=1h, 10, 0, PT1H",
    "holdfast.default.expire-after-write=never, 10, 0,",
    "holdfast.fallback.max-memory=1kB, 10, 0, PT1M"
  })
  void soDoItsSettingsExceptAFallback(String setting, long entries, long bytes, Duration ttl) {
    HoldfastConfiguration<?, ?> shown =
        Rig.configurationOf(rig.holdfast(rig.xml(TEMPLATE), setting).getCache("c"));
    assertThat(
        Arrays.asList(shown.getMaxSize(), shown.getMaxMemory(), shown.getExpireAfterWrite()),
        contains(entries, bytes, ttl));
  }

  @Test
  void aDefaultOutranksTheCodeThatTheFileOutranks() {
    Cache<?, ?> cache =
        rig.holdfast(rig.xml(TEMPLATE), "holdfast.default.expire-after-write=5s")
            .createCache(
                "new",
                new MutableConfiguration<>()
                    .setExpiryPolicyFactory(
                        CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_DAY)));
    assertThat(Rig.configurationOf(cache).getExpireAfterWrite(), is(Duration.ofSeconds(5)));
  }

  @Test
  void aPlaceholderReadsASystemProperty() {
    rig.property("most", "12");
    Path file =
        rig.xml("<cache alias='c'><expiry><ttl>${most}</ttl></expiry><heap>${most}</heap></cache>");
    assertThat(
        rig.asOnEhcache(file, manager -> boundsOf(manager.getCache("c"))),
        hasItems(12L, Optional.of(Duration.ofSeconds(12))));
  }

  @Test
  void aPersistentDiskIsThereForTheNextManager() {
    Path file = rig.xml(Samples.EHCACHE.get(5));
    Object value = java.util.Date.from(Instant.EPOCH);
    try (CacheManager first = rig.holdfast(file)) {
      first.getCache("three").put("key", value);
    }
    assertThat(rig.holdfast(file).getCache("three").get("key"), is(value));
    assertThat(Files.isDirectory(rig.directory.resolve("data")), is(true));
  }

  @Test
  void allThatOnlyTunesEhcacheIsOneWarning() {
    rig.holdfast(
        rig.xml(
            """
            <thread-pools><thread-pool alias='p' min-size='1' max-size='2'/></thread-pools>
            <heap-store><max-object-graph-size>9</max-object-graph-size><max-object-size>9</max-object-size></heap-store>
            <cache alias='c'><eviction-advisor>com.shop.Advisor</eviction-advisor><heap>5</heap></cache>
            """));
    assertThat(
        rig.warnings.messages(),
        contains(
            stringContainsInOrder(
                "only tunes Ehcache",
                "<thread-pools>",
                "line 2",
                "<heap-store>",
                "line 3",
                "<eviction-advisor>",
                "line 4")));
  }

  @Test
  void aBoundOnHibernatesTimestampsIsKeptWithAWarning() {
    String region = "default-update-timestamps-region";
    CacheManager manager =
        rig.holdfast(rig.xml("<cache alias='" + region + "'>\n<heap>5</heap></cache>"));
    assertThat(Rig.configurationOf(manager.getCache(region)).getMaxSize(), is(5L));
    assertThat(
        rig.warnings.messages(), hasItem(stringContainsInOrder("line 3", "stale query results")));
  }

  @Test
  void theDefaultTemplateDoesNotReachThem() {
    Cache<Object, Object> region =
        rig.holdfast(rig.xml(TEMPLATE))
            .createCache("default-update-timestamps-region", new MutableConfiguration<>());
    assertThat(
        boundsOf(region), contains(0L, 0L, 0L, 0L, false, Optional.empty(), Optional.empty()));
    assertThat(
        rig.warnings.messages(), contains(stringContainsInOrder("line 4", "stale query results")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <cache alias='c'><loader-writer><class>a.B</class><write-behind/></loader-writer></cache> | no write-behind; remove it
          <service><tc:cluster xmlns:tc='http://www.ehcache.org/v3/clustered'/></service> | holdfast-redis
          <cache alias='c'><tx:xa-store xmlns:tx='http://www.ehcache.org/v3/tx'/></cache> | no XA transactions
          <cache alias='c' uses-template='none'/> | no <cache-template> named "none"
          <cache alias='c'/><cache alias='c'/> | before this one
          <cache alias='c' size='5'/> | no attribute size
          <cache><heap>5</heap></cache> | has no alias
          <cache alias='c'><haep>5</haep></cache> | <haep> in <cache>
          <cache alias='c'><heap>0</heap></cache> | whole number above 0
          <cache alias='c'><heap unit='pages'>5</heap></cache> | give one of entries
          <cache alias='c'><heap>${unset.here}</heap></cache> | no system property is named "unset.here"
          <cache alias='c'><expiry/></cache> | <expiry> needs one of
          <cache alias='c'><key-type>com.shop.Missing</key-type></cache> | com.shop.Missing
          <cache alias='c'><expiry><class>java.lang.String</class></expiry></cache> | must implement
          <cache alias='c'><value-type copier='a.B'>java.lang.Thread</value-type></cache> | needs java.lang.Thread to be Serializable
          <cache alias='c'></cach> | not well-formed
          """)
  void whatCannotBeHonouredIsRefusedWithItsLine(String elements, String reason) {
    assertThat(
        rig.refusal(rig.xml(elements)),
        allOf(containsString("ehcache.xml, line 2"), containsString(reason)));
  }

  @Test
  void ehcache2IsRecognised() {
    assertThat(
        rig.refusal(rig.write("old.xml", "<ehcache><defaultCache eternal='true'/></ehcache>")),
        containsString("Ehcache 2"));
  }
}
