package dev.holdfast.behaviour;

import dev.holdfast.HoldfastConfiguration;
import java.io.Closeable;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;

/**
 * What {@link ClassLoaderLeakTest} deploys: it hands the provider its own classes in every role,
 * and starts every kind of thread. Each deployment has its own copy of this class.
 */
public final class Application implements Callable<Closeable> {
  /** A key that collides with all others, so that they are compared, and a value to copy. */
  public static final class Book implements Serializable, Comparable<Book> {
    private static final long serialVersionUID = 1L;

    private final int id;
    private final ArrayList<Page> pages =
        new ArrayList<>(List.of(new Page(new int[1], Cover.SOFT)));

    public Book(int id) {
      this.id = id;
    }

    @Override
    public int compareTo(Book other) {
      return Integer.compare(id, other.id);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Book book && id == book.id && pages.size() == book.pages.size();
    }

    @Override
    public int hashCode() {
      return 1;
    }
  }

  private record Page(Object words, Cover cover) implements Serializable {}

  private enum Cover {
    SOFT
  }

  @Override
  public Closeable call() {
    CacheManager manager = Caching.getCachingProvider().getCacheManager();
    Backend<Book, Book> backend = new Backend<>();
    Recorder<Book, Book> recorder = new Recorder<>();
    HoldfastConfiguration<Book, Book> configuration =
        new HoldfastConfiguration<Book, Book>()
            .setTypes(Book.class, Book.class)
            .setExpireAfterAccess(Duration.ofHours(1))
            .setWeigher((key, value) -> 1)
            .setMaxSize(30)
            .setStatisticsEnabled(true)
            .setManagementEnabled(true);
    Cache<Book, Book> books =
        manager.createCache(
            "books", recorder.listening(backend.writing(backend.loading(configuration)), false));
    for (int id = 0; id < 40; id++) {
      for (Write write : Write.storing()) {
        write.run(books, new Book(id), new Book(id), new Book(id));
      }
    }
    Load.all().forEach(load -> load.run(books, new Book(0)));

    Cache<String, Object> plain = manager.createCache("plain", new MutableConfiguration<>());
    plain.put("key", new TreeMap<>(Map.of(Duration.ZERO, List.of(new BigDecimal("1.5")))));
    plain.get("key");
    return manager;
  }
}
