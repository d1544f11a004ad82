package dev.holdfast.examples.spring;

import dev.holdfast.micrometer.HoldfastCacheMetrics;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.cache.metrics.JCacheCacheMeterBinderProvider;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.jcache.JCacheCache;
import org.springframework.context.annotation.Bean;

/** Spring Boot finds Holdfast on the class path, and Holdfast finds holdfast.properties. */
@SpringBootApplication
@EnableCaching
public class CatalogueApplication {

  public static void main(String[] args) {
    SpringApplication.run(CatalogueApplication.class, args);
  }

  /** Optional: gives Actuator each cache's hit ratio, size and more, beside JCache's counters. */
  @Bean
  JCacheCacheMeterBinderProvider holdfastMetrics() {
    return new JCacheCacheMeterBinderProvider() {
      @Override
      public MeterBinder getMeterBinder(JCacheCache cache, Iterable<Tag> tags) {
        return new HoldfastCacheMetrics(cache.getNativeCache(), tags);
      }
    };
  }
}
