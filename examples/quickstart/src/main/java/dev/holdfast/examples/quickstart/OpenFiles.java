package dev.holdfast.examples.quickstart;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Lease;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.integration.CacheLoaderException;

/**
 * Keeps a limited number of files open and shares them between readers. A file that leaves the
 * cache, for whatever reason, is closed when its last reader is done and not before.
 *
 * <pre>{@code
 * try (Lease<Path, OpenFile> lease = files.open(path)) {
 *   return lease.value().read(0, 100);
 * }
 * }</pre>
 */
public final class OpenFiles implements AutoCloseable {
  private final HoldfastCache<Path, OpenFile> cache;
  private final Consumer<String> log;

  /** Creates the cache "open-files", which tells the log of each file that it opens or closes. */
  @SuppressWarnings("unchecked") // A class literal cannot carry the cache's type arguments.
  public OpenFiles(CacheManager manager, int maxOpen, Consumer<String> log) {
    // An open file cannot be copied, so it is stored by reference.
    Cache<Path, OpenFile> plain =
        manager.createCache(
            "open-files",
            new HoldfastConfiguration<Path, OpenFile>().setStoreByValue(false).setMaxSize(maxOpen));
    this.cache = plain.unwrap(HoldfastCache.class);
    this.log = log;
  }

  /** Leases the file. If it is not open, one caller opens it and the others wait for that. */
  public Lease<Path, OpenFile> open(Path path) throws IOException {
    try {
      return requireNonNull(cache.fetch(path, key -> Fetched.of(new OpenFile(key, log))));
    } catch (CacheLoaderException e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw e;
    }
  }

  /** Has later readers open the file afresh, as after it was replaced on disk. */
  public void forget(Path path) {
    cache.remove(path);
  }

  /** Closes the files that nobody is reading now, and the others as their readers finish. */
  @Override
  public void close() {
    cache.close();
  }
}
