package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.OnRedisFailure;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.jcache.ExpiryRules;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.redis.Codec;
import dev.holdfast.redis.client.Caller;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.RedisUrl;
import dev.holdfast.redis.format.Format;
import dev.holdfast.runtime.Log;
import java.net.PasswordAuthentication;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/**
 * Opens one manager's Redis caches. Those with the same URL and credentials share a client, until
 * the last closes.
 */
public final class RedisOpener implements RemoteCache.Opener {
  private static final class Shared {
    final Redis redis;
    int caches;

    Shared(Redis redis) {
      this.redis = redis;
    }
  }

  private record Way(
      String url, @Nullable Factory<? extends Supplier<PasswordAuthentication>> credentials) {}

  /** Guards the map and the counts. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Map<Way, Shared> byWay = new HashMap<>();

  /** For {@link java.util.ServiceLoader}. */
  public RedisOpener() {}

  @Override
  public <K, V> RemoteCache<K, V> open(Parts<K, V> parts) {
    HoldfastConfiguration<K, V> given = parts.configuration;
    String text = requireNonNull(given.getRedis());
    RedisUrl url = parse(parts, text);
    checkSettings(parts, url);
    Factory<?> factory = given.getRedisCodecFactory();
    Codec codec =
        factory == null ? null : parts.resources.create(() -> codecFrom(parts, factory), "codec");
    Format<K, V> format = new Format<>(url.prefix, parts.name, given, parts.manager, codec);
    if (codec != null) {
      parts.copies.replaceWith(format::copy);
    }
    Caller caller = new Caller(parts.name, given.getOnRedisFailure() == OnRedisFailure.THROW);
    Way way = new Way(text, given.getRedisCredentialsFactory());
    Redis redis = retain(caller, way, url);
    try {
      redis.admit(caller);
      return new RedisCache<>(
          parts, new RedisStore<>(parts, caller, redis, format), () -> release(way));
    } catch (RuntimeException | Error e) {
      release(way);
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

  private static void checkSettings(Parts<?, ?> parts, RedisUrl url) {
    HoldfastConfiguration<?, ?> given = parts.configuration;
    if (given.getKeyEquivalenceFactory() != null) {
      throw parts.lifetime.failure(
          "Redis compares keys by their bytes, so it cannot have a key equivalence; give redis-codec a Codec that identifies keys, or set redis=none",
          null);
    }
    if (url.hasLogin() && given.getRedisCredentialsFactory() != null) {
      throw parts.lifetime.failure(
          "it has a login both in its redis URL and in redis-credentials; give one", null);
    }
    if (given.getOnRedisFailure() == OnRedisFailure.BYPASS
        && mayLiveForEver(parts.expiry)
        && !parts.holdsHibernateTimestamps()) {
      Log.warn(
          parts.name,
          "with on-redis-failure=bypass, an entry stays stale if the node that changed it stops during an outage, and its entries have no deadline to end that; set expire-after-write",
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

  /** Reads can keep an entry alive as well. What a custom policy will say is not known. */
  private static boolean mayLiveForEver(ExpiryRules expiry) {
    return expiry.isStandard()
        && expiry.maxAge() == Clock.NEVER
        && (expiry.creation() == Clock.NEVER || expiry.renewsOnAccess());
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

  private Redis retain(Caller caller, Way way, RedisUrl url) {
    lock.lock();
    try {
      Shared shared =
          byWay.computeIfAbsent(
              way,
              unused ->
                  new Shared(
                      new Redis(
                          caller, url, way.credentials == null ? null : way.credentials.create())));
      shared.caches++;
      return shared.redis;
    } finally {
      lock.unlock();
    }
  }

  private void release(Way way) {
    Shared shared;
    lock.lock();
    try {
      shared = requireNonNull(byWay.get(way));
      if (--shared.caches > 0) {
        return;
      }
      byWay.remove(way);
    } finally {
      lock.unlock();
    }
    shared.redis.close();
  }
}
