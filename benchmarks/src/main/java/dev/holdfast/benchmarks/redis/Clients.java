package dev.holdfast.benchmarks.redis;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.redisson.Redisson;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.redisson.jcache.JCachingProvider;
import org.redisson.jcache.configuration.RedissonConfiguration;

/** Opens one cache from several clients, each with its defaults and connections of its own. */
final class Clients implements AutoCloseable {
  private static final String CACHE = "benchmark";

  private final String url;
  private final List<Runnable> closers = new ArrayList<>();

  Clients(String url) {
    this.url = url;
  }

  Cache<Long, String> holdfast(boolean nearCache) {
    CacheManager manager = new HoldfastCachingProvider().getCacheManager();
    closers.add(manager::close);
    return manager.createCache(
        CACHE, new HoldfastConfiguration<Long, String>().setRedis(url).setNearCache(nearCache));
  }

  Cache<Long, String> redisson() {
    Config config = new Config();
    config.useSingleServer().setAddress(url);
    RedissonClient client = Redisson.create(config);
    CacheManager manager = new JCachingProvider().getCacheManager();
    closers.add(manager::close);
    closers.add(client::shutdown);
    return manager.createCache(
        CACHE,
        RedissonConfiguration.fromInstance(client, new MutableConfiguration<Long, String>()));
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }
}
