package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import fish.payara.cdi.jsr107.impl.NamedCache;
import jakarta.enterprise.inject.spi.DefinitionException;
import jakarta.inject.Inject;
import java.util.Collection;
import java.util.List;
import javax.cache.Cache;
import javax.cache.annotation.CacheDefaults;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Injection points written for Payara. The Payara example runs the server itself. */
public class PayaraCachesTest {
  @RegisterExtension final Application application = new Application();

  public static class RefusingWriter implements CacheWriter<String, Long> {
    @Override
    public void write(Cache.Entry<? extends String, ? extends Long> entry) {
      throw new CacheWriterException("read-only");
    }

    @Override
    public void writeAll(Collection<Cache.Entry<? extends String, ? extends Long>> entries) {}

    @Override
    public void delete(Object key) {}

    @Override
    public void deleteAll(Collection<?> keys) {}
  }

  public static class OneHour implements ExpiryPolicy {
    @Override
    public Duration getExpiryForCreation() {
      return Duration.ONE_HOUR;
    }

    @Override
    public Duration getExpiryForAccess() {
      return null;
    }

    @Override
    public Duration getExpiryForUpdate() {
      return null;
    }
  }

  static class ByNameOnly {
    @Inject
    @NamedCache(cacheName = "stock")
    Cache<String, Long> stock;
  }

  static class WithAttributes {
    @Inject
    @NamedCache(
        cacheName = "stock",
        keyClass = String.class,
        valueClass = Long.class,
        statisticsEnabled = true,
        managementEnabled = true,
        writeThrough = true,
        cacheWriterFactoryClass = RefusingWriter.class,
        expiryPolicyFactoryClass = OneHour.class)
    Cache<String, Long> stock;
  }

  static class WithOtherAttributes {
    @Inject
    @NamedCache(cacheName = "stock", keyClass = Long.class)
    Cache<Long, Long> stock;
  }

  @Test
  void attributesApplyWhoeverOpensTheCacheFirst() {
    Cache<String, Long> stock = application.start(ByNameOnly.class, WithAttributes.class).stock;
    @SuppressWarnings("unchecked") // JCache's signature forces a raw class.
    CompleteConfiguration<String, Long> actual =
        stock.getConfiguration(CompleteConfiguration.class);

    assertThat(
        List.of(actual.getKeyType(), actual.getValueType()), is(List.of(String.class, Long.class)));
    assertThat(actual.isStatisticsEnabled() && actual.isManagementEnabled(), is(true));
    assertThat(actual.getExpiryPolicyFactory().create(), is(instanceOf(OneHour.class)));
    assertThrows(CacheWriterException.class, () -> stock.put("tea", 1L));
  }

  @Test
  void conflictingAttributesFailTheDeployment() {
    DefinitionException failure =
        assertThrows(
            DefinitionException.class,
            () -> application.start(WithAttributes.class, WithOtherAttributes.class));

    assertThat(
        failure.getMessage(), stringContainsInOrder("\"stock\"", "Attributes.stock differs"));
  }

  static class Unnamed {
    @Inject Cache<String, String> plain;
  }

  @CacheDefaults(cacheName = "defaults")
  static class WithDefaults {
    @Inject Cache<String, String> plain;
    @Inject @NamedCache Cache<String, String> annotated;
  }

  @Test
  void aCacheWithNoNameIsNamedAfterItsClassOrItsDefaults() {
    WithDefaults bean = application.start(WithDefaults.class, Unnamed.class);

    assertThat(bean.plain.getName(), is("defaults"));
    assertThat(bean.annotated.getName(), is(WithDefaults.class.getCanonicalName()));
    assertThat(
        application.get(Unnamed.class).plain.getName(), is(Unnamed.class.getCanonicalName()));
  }

  static class Unannotated {
    @Inject Cache<String, String> cache;
  }

  @Test
  void aCacheWithNoAnnotationCountsAsOnPayara() {
    application.start(Unannotated.class).cache.get("absent");

    assertThat(application.cache(Unannotated.class.getCanonicalName()).stats().misses(), is(1L));
  }
}
