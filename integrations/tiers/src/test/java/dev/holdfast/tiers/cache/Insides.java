package dev.holdfast.tiers.cache;

import dev.holdfast.core.Backstage;
import dev.holdfast.tiers.encoding.Encoding;
import dev.holdfast.tiers.records.Tier;
import javax.cache.Cache;

/** What a test needs to know or do that no caller of a cache with a tier can. */
public final class Insides {
  private Insides() {}

  /** Returns whether the key has a record, expired or not. */
  public static <K> boolean holds(Cache<K, ?> cache, K key) {
    Entries<K, ?> entries = storeOf(cache).entries;
    return entries.find(key, entries.encoding.codeOf(key), Tier.Look.KEY) != null;
  }

  public static void takeOverHousekeeping(Cache<?, ?> cache) {
    storeOf(cache).entries.tier.dues.whenEarlier(() -> {});
  }

  /** Takes the first step of closing, and returns the last. */
  public static AutoCloseable beginClosing(Cache<?, ?> cache) {
    TierStore<?, ?> store = storeOf(cache);
    store.lifetime.end();
    return store::close;
  }

  public static void keepHouse(Cache<?, ?> cache) {
    storeOf(cache).expiries.work();
  }

  @SuppressWarnings("unchecked") // A cache's store has its types.
  private static <K, V> TierStore<K, V> storeOf(Cache<K, V> cache) {
    return (TierStore<K, V>) Backstage.field(cache, "store");
  }

  public static <K, V> Encoding<K, V> encodingOf(Cache<K, V> cache) {
    return storeOf(cache).entries.encoding;
  }
}
