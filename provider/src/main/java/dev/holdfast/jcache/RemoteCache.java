package dev.holdfast.jcache;

import dev.holdfast.store.Store;

/**
 * A cache whose entries live outside this process, and outlive it: closing leaves them, and only
 * {@code destroyCache} removes them. This is the seam for the Redis jar, which is released together
 * with this one. It is not an API.
 */
public abstract class RemoteCache<K, V> extends AbstractCache<K, V> {

  /** The service that the Redis jar provides. Each manager gets an instance of its own. */
  public interface Opener {
    <K, V> RemoteCache<K, V> open(Parts<K, V> parts);
  }

  protected RemoteCache(Parts<K, V> parts, Store<K, V> store, Store<K, V> blindStore) {
    super(parts, store, blindStore);
  }

  /** Removes every entry now, or throws: a cache that is about to close can put nothing off. */
  public abstract void erase();
}
