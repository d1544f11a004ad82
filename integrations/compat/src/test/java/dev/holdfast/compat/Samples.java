package dev.holdfast.compat;

import static java.util.Objects.requireNonNull;
import static org.hamcrest.Matchers.sameInstance;

import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;

/** Made-up files that between them use each rule of Ehcache's. */
final class Samples {
  /** Besides a file's own caches, these are created from code. */
  static final List<String> CREATED = List.of("named", "any other");

  static final List<String> EHCACHE =
      List.of(
          """
          <cache alias='entries'><heap>20</heap></cache>
          <cache alias='bytes'><expiry><ttl>90</ttl></expiry><heap unit='kB'>512</heap></cache>
          <cache alias='a b:c=\u00e9'>
            <key-type> java.lang.String </key-type><value-type>java.util.Date</value-type>
            <expiry><tti unit='hours'>2</tti></expiry>
            <resources><heap unit='entries'>7</heap></resources>
          </cache>
          """,
          """
          <service><jsr107:defaults default-template='usual' enable-management='true' enable-statistics='false'>
            <jsr107:cache name='named' template='rare'/>
          </jsr107:defaults></service>
          <cache alias='declared'><heap>5</heap></cache>
          <cache alias='own beans' uses-template='rare'><jsr107:mbeans enable-statistics='true'/></cache>
          <cache-template name='usual'><expiry><ttl unit='minutes'>10</ttl></expiry><heap>100</heap></cache-template>
          <cache-template name='rare'><heap>3</heap><jsr107:mbeans enable-management='false'/></cache-template>
          """,
          """
          <cache alias='whole' uses-template='pools'><expiry><none/></expiry><resources><heap>9</heap></resources></cache>
          <cache alias='beaten' uses-template='bare'><resources><heap>9</heap></resources></cache>
          <cache-template name='pools'>
            <expiry><ttl unit='days'>1</ttl></expiry>
            <resources><heap>50</heap><offheap unit='MB'>1</offheap></resources>
          </cache-template>
          <cache-template name='bare'><heap>40</heap></cache-template>
          """,
          """
          <service><jsr107:defaults default-template='shares'/></service>
          <cache alias='copies' uses-template='copying'/>
          <cache alias='dropped' uses-template='copying'><value-type>java.util.Date</value-type></cache>
          <cache-template name='copying'>
            <value-type copier='org.ehcache.impl.copy.SerializingCopier'>java.util.Date</value-type><heap>5</heap>
          </cache-template>
          <cache-template name='shares'>
            <value-type copier='org.ehcache.impl.copy.IdentityCopier'>java.lang.Object</value-type><heap>5</heap>
          </cache-template>
          """,
          """
          <default-copiers><copier type='java.util.Date'>org.ehcache.impl.copy.SerializingCopier</copier></default-copiers>
          <cache alias='by type'><value-type>java.util.Date</value-type><heap>5</heap></cache>
          <cache alias='other type'><heap>5</heap></cache>
          """,
          """
          <persistence directory='${folder}'/>
          <cache alias='three' uses-template='typed'>
            <resources><heap>10</heap><offheap unit='MB'>1</offheap><disk unit='MB' persistent='true'>4</disk></resources>
          </cache>
          <cache alias='no heap' uses-template='typed'><resources><disk unit='MB'>2</disk></resources></cache>
          <cache-template name='typed'><key-type>java.lang.String</key-type><value-type>java.util.Date</value-type></cache-template>
          """);

  static final List<String> CAFFEINE =
      List.of(
          """
          caffeine.jcache {
            default { policy.maximum.size = 30, policy.eager-expiration.after-write = 10m, monitoring.statistics = true }
            plain {}
            "com.shop.Book" { key-type = java.lang.String, value-type = java.util.Date, store-by-value.enabled = true }
            "com.shop.Book.authors" { policy.maximum.size = null, policy.eager-expiration { after-write = null, after-access = 24h } }
          }
          """,
          """
          minutes = 5m
          unrelated = ${?never.set.here}
          caffeine.jcache {
            touched.policy.lazy-expiration { creation = ${minutes}, update = ${minutes}, access = ${minutes} }
            created.policy.lazy-expiration { creation = 1h, update = null, access = null }
            mixed { policy.lazy-expiration { creation = "10m", access = "5m" }, monitoring.management = true }
          }
          """);

  private Samples() {}

  /** Returns the declared caches and the created ones, by name. */
  static Map<String, Cache<Object, Object>> cachesOf(
      CacheManager manager, Iterable<String> declared) {
    Map<String, Cache<Object, Object>> caches = new TreeMap<>();
    CREATED.forEach(
        name -> caches.put(name, manager.createCache(name, new MutableConfiguration<>())));
    declared.forEach(name -> caches.put(name, requireNonNull(manager.getCache(name), name)));
    return caches;
  }

  /** Returns what any provider shows of a cache. */
  static List<Object> commonTraitsOf(Cache<Object, Object> cache) {
    @SuppressWarnings("unchecked")
    Configuration<Object, Object> shown = cache.getConfiguration(Configuration.class);
    Object value = java.util.Date.from(Instant.EPOCH);
    cache.put("key", value);
    return List.of(
        shown.getKeyType(),
        shown.getValueType(),
        beansOf(cache),
        sameInstance(value).matches(cache.get("key")) ? "shares" : "copies");
  }

  private static List<String> beansOf(Cache<?, ?> cache) {
    String name = cache.getName().replaceAll("[,:=\\n]", ".");
    return ManagementFactory.getPlatformMBeanServer().queryNames(null, null).stream()
        .filter(bean -> name.equals(bean.getKeyProperty("Cache")))
        .map(bean -> bean.getKeyProperty("type"))
        .sorted()
        .toList();
  }
}
