package dev.holdfast.spring.boot.starter;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.StreamSupport;
import javax.cache.configuration.Configuration;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.cache.Cache;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Spring's cache manager on Holdfast. It makes each cache at its first use, and a cache's {@link
 * Cache#getNativeCache native cache} is the {@link javax.cache.Cache}.
 */
public final class HoldfastCacheManager extends JCacheCacheManager implements DisposableBean {
  private final ContextManager manager;
  private final Configuration<?, ?> configuration;

  /** Waits for Redis on behalf of methods that must not block. It has no thread until then. */
  private final ExecutorService waiting;

  HoldfastCacheManager(ContextManager manager, Configuration<?, ?> configuration) {
    super(manager);
    this.manager = manager;
    this.configuration = configuration;
    var threads = new CustomizableThreadFactory("holdfast-spring-");
    threads.setDaemon(true);
    this.waiting = Executors.newCachedThreadPool(threads);
  }

  @Override
  protected Collection<Cache> loadCaches() {
    return List.of();
  }

  @Override
  protected Cache getMissingCache(String name) {
    return new SpringCache(
        name, () -> manager.open(name, configuration), isAllowNullValues(), waiting);
  }

  @Override
  public Collection<String> getCacheNames() {
    return StreamSupport.stream(manager.getCacheNames().spliterator(), false).toList();
  }

  @Override
  public void destroy() {
    waiting.shutdown();
  }
}
