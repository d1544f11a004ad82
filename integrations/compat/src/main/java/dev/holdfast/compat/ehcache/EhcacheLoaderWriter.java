package dev.holdfast.compat.ehcache;

import dev.holdfast.jcache.Failures;
import dev.holdfast.runtime.Interrupts;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.ehcache.spi.loaderwriter.CacheLoaderWriter;

/** A loader-writer of Ehcache's in JCache's two roles. */
public final class EhcacheLoaderWriter
    implements CacheLoader<Object, Object>, CacheWriter<Object, Object>, Closeable {
  private final CacheLoaderWriter<Object, Object> source;

  private interface Write {
    void run() throws Exception;
  }

  @SuppressWarnings("unchecked") // Its cache has the types that it was written for.
  public EhcacheLoaderWriter(Object source) {
    this.source = (CacheLoaderWriter<Object, Object>) source;
  }

  @Override
  public Object load(Object key) {
    return loading(() -> source.load(key));
  }

  @Override
  public Map<Object, Object> loadAll(Iterable<?> keys) {
    return loading(() -> source.loadAll(keys));
  }

  @Override
  public void write(Cache.Entry<?, ?> entry) {
    writing(() -> source.write(entry.getKey(), entry.getValue()));
  }

  @Override
  public void delete(Object key) {
    writing(() -> source.delete(key));
  }

  @Override
  public void writeAll(Collection<Cache.Entry<?, ?>> entries) {
    writeEach(
        entries,
        entry ->
            writing(
                () ->
                    source.writeAll(
                        List.of(Map.<Object, Object>entry(entry.getKey(), entry.getValue())))));
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    writeEach(keys, key -> writing(() -> source.deleteAll(List.of(key))));
  }

  /** Passes one at a time, as Ehcache does, and removes each that was taken, as JCache asks. */
  private static <T> void writeEach(Collection<T> all, Consumer<T> write) {
    Failures failures = new Failures();
    for (Iterator<T> left = all.iterator(); left.hasNext(); ) {
      try {
        write.accept(left.next());
        left.remove();
      } catch (RuntimeException e) {
        failures.add(e);
      }
    }
    failures.throwFirst();
  }

  private static <T> T loading(Callable<T> load) {
    try {
      return load.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      Interrupts.keep(e);
      throw new CacheLoaderException(e);
    }
  }

  private static void writing(Write write) {
    try {
      write.run();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      Interrupts.keep(e);
      throw new CacheWriterException(e);
    }
  }

  @Override
  public void close() throws IOException {
    if (source instanceof Closeable closeable) {
      closeable.close();
    }
  }
}
