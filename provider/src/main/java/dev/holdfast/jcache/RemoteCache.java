package dev.holdfast.jcache;

import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.Lease;
import dev.holdfast.store.Store;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cache whose entries live outside the heap. If they outlive the process, closing leaves them,
 * and only {@code destroyCache} removes them. This is the seam for the Redis and tiers jars, which
 * are released together with this one. It is not an API.
 */
public abstract class RemoteCache<K, V> extends AbstractCache<K, V> {

  /** The service that each of those jars provides. Each manager gets an instance of its own. */
  public interface Opener {
    <K, V> RemoteCache<K, V> open(Parts<K, V> parts);

    /** Deletes what a cache that is not open has in the directory, or throws. */
    default void destroyFiles(Path directory, URI manager, String cacheName) {}

    /**
     * Hears that until the result is closed, a cache runs without the files that it may have there,
     * which would grow stale.
     */
    default AutoCloseable abandonFiles(Path directory, URI manager, String cacheName) {
      return () -> {};
    }
  }

  protected RemoteCache(Parts<K, V> parts, Store<K, V> store, Store<K, V> blindStore) {
    super(parts, store, blindStore);
  }

  /** Removes every entry now, or throws: a cache that is about to close can put nothing off. */
  public abstract void erase();

  /** Returns why a method does not work here. */
  protected abstract UnsupportedOperationException noLeases(String method, String instead);

  @Override
  public @Nullable Lease<K, V> acquire(K key) {
    throw noLeases("acquire", "get(key)");
  }

  @Override
  public @Nullable Lease<K, V> acquireEvenIfExpired(K key) {
    throw noLeases("acquireEvenIfExpired", "get(key)");
  }

  @Override
  public @Nullable Lease<K, V> fetch(K key, Fetcher<? super K, ? extends V> fetcher) {
    throw noLeases("fetch", "get(key, function)");
  }

  @Override
  public CompletableFuture<@Nullable Lease<K, V>> fetchAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable Fetched<? extends V>>>
          fetcher) {
    throw noLeases("fetchAsync", "get(key, function)");
  }
}
