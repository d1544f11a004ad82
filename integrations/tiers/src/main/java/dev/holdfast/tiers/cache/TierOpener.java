package dev.holdfast.tiers.cache;

import dev.holdfast.Codec;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.runtime.Log;
import dev.holdfast.tiers.disk.Lodging;
import dev.holdfast.tiers.encoding.Encoding;
import java.net.URI;
import java.nio.file.Path;
import javax.cache.configuration.Factory;

/** Opens a manager's caches that have a tier. */
public final class TierOpener implements RemoteCache.Opener {
  /** For {@link java.util.ServiceLoader}. */
  public TierOpener() {}

  @Override
  public <K, V> RemoteCache<K, V> open(Parts<K, V> parts) {
    HoldfastConfiguration<K, V> given = parts.configuration;
    if (given.getRefreshAfter() != null || given.getStaleIfError() != null) {
      Log.warn(
          parts.name,
          "refresh-after and stale-if-error have no effect on a cache with a tier",
          null);
    }
    Factory<? extends Codec> factory = given.getTierCodecFactory();
    Codec codec = factory == null ? null : parts.resources.create(factory, "codec");
    Encoding<K, V> encoding = new Encoding<>(parts, codec);
    if (codec != null && given.isStoreByValue()) {
      parts.copies.replaceWith(encoding::copy);
    }
    Media media = new Media(parts, codec);
    Entries<K, V> entries = null;
    try {
      entries = new Entries<>(parts, encoding, media.main(), media.front());
      Restorer<K, V> restorer = new Restorer<>(parts, entries, media.main());
      media.recover(restorer);
      restorer.finish();
      return new TieredCache<>(parts, new TierStore<>(parts, entries), media);
    } catch (RuntimeException | Error e) {
      if (entries == null) {
        media.close();
      } else {
        entries.tier.close();
        entries.hot.cache.close();
      }
      throw e;
    }
  }

  @Override
  public void destroyFiles(Path directory, URI manager, String cacheName) {
    new Lodging(directory, manager, cacheName).destroy();
  }

  @Override
  public AutoCloseable abandonFiles(Path directory, URI manager, String cacheName) {
    return new Lodging(directory, manager, cacheName).abandon();
  }
}
