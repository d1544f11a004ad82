package dev.holdfast;

/**
 * A value that wants to know when the cache has finished with it, to close a file or free a buffer.
 * {@link CacheEntryReleasedListener} offers the same for values of any type.
 *
 * <p>Only a {@link Lease} delays the call; a plain {@code get} does not. Under store-by-value it is
 * the cache's own copy that is called, so such values belong in a cache that stores by reference.
 */
public interface Releasable {

  /**
   * Called exactly once for each time this value was stored, whatever removed it, after its last
   * lease has closed and outside all locks. Putting the same instance again under its key does not
   * release it. A value that the cache accepted but never stored (uncached, too heavy, expired on
   * arrival, or overtaken while it loaded) is released too. Anything thrown is logged.
   */
  void removedFromCache();
}
