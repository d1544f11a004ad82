package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.redis.Codec;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.RedisUrl;
import dev.holdfast.redis.format.Format;
import dev.holdfast.runtime.Log;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.configuration.Factory;

/**
 * Opens one manager's Redis caches. Those with the same URL share a client, until the last closes.
 */
public final class RedisOpener implements RemoteCache.Opener {
  private static final class Shared {
    final Redis redis;
    int caches;

    Shared(Redis redis) {
      this.redis = redis;
    }
  }

  /** Guards the map and the counts. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Map<String, Shared> byUrl = new HashMap<>();

  /** For {@link java.util.ServiceLoader}. */
  public RedisOpener() {}

  @Override
  public <K, V> RemoteCache<K, V> open(Parts<K, V> parts) {
    HoldfastConfiguration<K, V> given = parts.configuration;
    String text = requireNonNull(given.getRedis());
    RedisUrl url = parse(parts, text);
    checkSettings(parts);
    Factory<?> factory = given.getRedisCodecFactory();
    Codec codec =
        factory == null ? null : parts.resources.create(() -> codecFrom(parts, factory), "codec");
    Format<K, V> format =
        new Format<>(url.prefix, parts.name, given, parts.manager.getClassLoader(), codec);
    if (codec != null) {
      parts.copies.replaceWith(format::copy);
    }
    Redis redis = retain(parts.name, text, url);
    try {
      return new RedisCache<>(parts, new RedisStore<>(parts, redis, format), () -> release(text));
    } catch (RuntimeException | Error e) {
      release(text);
      throw e;
    }
  }

  private static RedisUrl parse(Parts<?, ?> parts, String text) {
    try {
      return new RedisUrl(text);
    } catch (IllegalArgumentException e) {
      throw parts.lifetime.failure(String.valueOf(e.getMessage()), null);
    }
  }

  private static void checkSettings(Parts<?, ?> parts) {
    HoldfastConfiguration<?, ?> given = parts.configuration;
    if (given.getKeyEquivalenceFactory() != null) {
      throw parts.lifetime.failure(
          "Redis compares keys by their bytes, so it cannot have a key equivalence; give redis-codec a Codec that identifies keys, or set redis=none",
          null);
    }
    if (given.getRefreshAfter() != null
        || given.getStaleIfError() != null
        || given.getClockFactory() != null) {
      Log.warn(
          parts.name,
          "Redis keeps its entries' time, so refresh-after, stale-if-error and a clock have no effect on it",
          null);
    }
  }

  /** The settings may name the codec's class or its factory's. */
  private static Codec codecFrom(Parts<?, ?> parts, Factory<?> factory) {
    Object made = factory.create();
    if (!(made instanceof Codec) && made instanceof Factory<?> named) {
      made = named.create();
    }
    if (made instanceof Codec codec) {
      return codec;
    }
    throw parts.lifetime.failure(
        "redis-codec made %s; it must make a %s"
            .formatted(
                made == null ? "null" : "a " + made.getClass().getName(), Codec.class.getName()),
        null);
  }

  private Redis retain(String cacheName, String text, RedisUrl url) {
    lock.lock();
    try {
      Shared shared = byUrl.computeIfAbsent(text, unused -> new Shared(new Redis(cacheName, url)));
      shared.caches++;
      return shared.redis;
    } finally {
      lock.unlock();
    }
  }

  private void release(String text) {
    Shared shared;
    lock.lock();
    try {
      shared = requireNonNull(byUrl.get(text));
      if (--shared.caches > 0) {
        return;
      }
      byUrl.remove(text);
    } finally {
      lock.unlock();
    }
    shared.redis.close();
  }
}
