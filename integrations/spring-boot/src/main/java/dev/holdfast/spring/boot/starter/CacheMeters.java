package dev.holdfast.spring.boot.starter;

import dev.holdfast.micrometer.HoldfastCacheMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.search.Search;
import java.util.HashMap;
import java.util.Map;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;

/** Reports each cache of the context, whenever it is made, with the tags that Boot gives caches. */
record CacheMeters(ObjectProvider<ContextManager> manager) implements MeterBinder {

  @Override
  public void bindTo(MeterRegistry registry) {
    Map<String, Cache<?, ?>> bound = new HashMap<>();
    manager
        .getObject()
        .watch(
            cache -> {
              synchronized (bound) {
                bind(registry, cache, bound.put(cache.getName(), cache));
              }
            });
  }

  @SuppressWarnings("ReferenceEquality") // A cache may be shown twice.
  private static void bind(
      MeterRegistry registry, Cache<?, ?> cache, @Nullable Cache<?, ?> earlier) {
    if (cache != earlier) {
      Tags tags =
          Tags.of("cache.manager", HoldfastAutoConfiguration.SPRING_BEAN, "name", cache.getName());
      if (earlier != null) {
        Search.in(registry).tags(tags).meters().forEach(registry::remove);
      }
      new HoldfastCacheMetrics(cache, tags).bindTo(registry);
    }
  }
}
