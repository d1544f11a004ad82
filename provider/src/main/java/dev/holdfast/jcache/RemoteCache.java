package dev.holdfast.jcache;

import dev.holdfast.copy.Copier;
import dev.holdfast.core.Log;
import dev.holdfast.core.Store;
import java.util.List;
import java.util.ServiceLoader;
import javax.cache.CacheException;

/**
 * A cache whose entries live outside this process, and outlive it: closing leaves them, and only
 * {@code destroyCache} removes them. This is the seam for the Redis jar, which is released together
 * with this one. It is not an API.
 */
public abstract class RemoteCache<K, V> extends AbstractCache<K, V> {
  /** A class of the Redis jar that can be loaded before that jar may see these packages. */
  private static final String REDIS_API = "dev.holdfast.redis.Codec";

  /** The service that the Redis jar provides. Each manager gets an instance of its own. */
  public interface Opener {
    <K, V> RemoteCache<K, V> open(Parts<K, V> parts);
  }

  protected RemoteCache(Parts<K, V> parts, Store<K, V> store) {
    super(parts, store);
  }

  /** Begins to hear other nodes, once the configured listeners exist. */
  protected abstract void start();

  static Opener findRedis(String cacheName, ClassLoader managerLoader) {
    for (ClassLoader loader : new ClassLoader[] {managerLoader, Opener.class.getClassLoader()}) {
      try {
        Class<?> api = Class.forName(REDIS_API, false, loader);
        // The descriptor exports these packages to nobody.
        for (Class<?> member : List.of(Opener.class, Store.class, Copier.class)) {
          member.getModule().addExports(member.getPackageName(), api.getModule());
        }
        for (Opener opener : ServiceLoader.load(Opener.class, api.getClassLoader())) {
          return opener;
        }
      } catch (ClassNotFoundException e) {
        // The next loader may have it.
      }
    }
    throw new CacheException(
        Log.about(
            cacheName,
            "redis is set, but the Redis jar is missing; add the dependency"
                + " dev.holdfast:holdfast-redis, or set redis=none"));
  }
}
