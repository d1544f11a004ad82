package dev.holdfast.cdi.internal;

import dev.holdfast.HoldfastCache;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A container with this jar's beans and a test's own, stopped after each test. */
final class Application implements AfterEachCallback {
  private SeContainer container;

  /** Starts the container and returns the first of the beans. */
  <T> T start(Class<T> first, Class<?>... others) {
    container =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addExtensions(
                new PayaraExtension(), new OwnBeansExtension(), new OpenWebBeansExtension())
            .addBeanClasses(DefaultProvider.class, DefaultManager.class)
            .addBeanClasses(Producers.class, Operations.class, Helpers.class)
            .addBeanClasses(CachingInterceptor.class, DeferringInterceptor.class)
            .addBeanClasses(first)
            .addBeanClasses(others)
            .initialize();
    return get(first);
  }

  <T> T get(Class<T> type) {
    return container.select(type).get();
  }

  CacheManager manager() {
    return get(CacheManager.class);
  }

  HoldfastCache<?, ?> cache(String name) {
    return manager().getCache(name).unwrap(HoldfastCache.class);
  }

  /** Returns a cache's entries as {@code key=value}; none if there is no such cache. */
  List<String> entries(String name) {
    return entries(manager(), name);
  }

  static List<String> entries(CacheManager manager, String name) {
    List<String> entries = new ArrayList<>();
    Cache<Object, Object> cache = manager.getCache(name);
    if (cache != null) {
      cache.forEach(entry -> entries.add(entry.getKey() + "=" + entry.getValue()));
    }
    return entries;
  }

  void stop() {
    if (container != null) {
      container.close();
      container = null;
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    stop();
  }
}
