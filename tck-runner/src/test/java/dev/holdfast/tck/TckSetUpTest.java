package dev.holdfast.tck;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.typeCompatibleWith;

import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.OptionalFeature;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs beside the TCK, and rules out the set-ups under which it passes without testing us. */
class TckSetUpTest {

  @Test
  void theProviderUnderTestIsHoldfast() {
    assertThat(
        Caching.getCachingProvider().getClass().getName(),
        is("dev.holdfast.HoldfastCachingProvider"));
  }

  /** Otherwise the TCK reports its store-by-reference tests as passed without running them. */
  @Test
  void storeByReferenceIsSupported() {
    assertThat(
        Caching.getCachingProvider().isSupported(OptionalFeature.STORE_BY_REFERENCE), is(true));
  }

  /** The TCK only logs a class that it cannot load. */
  @ParameterizedTest
  @ValueSource(classes = {Cache.class, CacheManager.class, Cache.Entry.class})
  void theClassToUnwrapToExists(Class<?> type) throws ClassNotFoundException {
    assertThat(
        Class.forName(System.getProperty(type.getCanonicalName())), typeCompatibleWith(type));
  }
}
