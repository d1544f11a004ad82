package dev.holdfast.model;

import dev.holdfast.EntryOptions;
import dev.holdfast.Fetched;
import dev.holdfast.RemovalCause;
import dev.holdfast.jcache.CacheEntry;
import dev.holdfast.model.Contents.Item;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriterException;
import javax.cache.integration.CompletionListener;

/** JCache's reads and writes as its Javadoc describes them, for one thread and with no tuning. */
abstract class ReferenceCache implements Cache<String, Value> {
  static final EntryOptions DEFAULTS = EntryOptions.defaults();

  final Setup setup;
  final UserCode user;
  final Contents contents;

  ReferenceCache(Setup setup, UserCode user) {
    this.setup = setup;
    this.user = user;
    this.contents = new Contents(setup, user);
  }

  boolean readsThrough() {
    return setup.loading() == Setup.Loading.READ_THROUGH;
  }

  @Override
  public Value get(String key) {
    return contents.valueOf(readsThrough() ? readOrFetch(key, loaderOf(key)) : contents.read(key));
  }

  private Supplier<Fetched<? extends Value>> loaderOf(String key) {
    return () -> cached(user.load(key));
  }

  static Fetched<Value> cached(Value value) {
    return value == null ? null : Fetched.of(value);
  }

  Item readOrFetch(String key, Supplier<Fetched<? extends Value>> fetcher) {
    Item item = readAndRefresh(key, fetcher);
    return item != null ? item : fetchOrStandIn(key, fetcher);
  }

  Item readAndRefresh(String key, Supplier<Fetched<? extends Value>> fetcher) {
    Item item = contents.read(key);
    if (item != null && item.refreshAt <= contents.now) {
      item.refreshAt = contents.now + TimeUnit.MINUTES.toNanos(1);
      user.inBackground(() -> refresh(item, fetcher));
    }
    return item;
  }

  private void refresh(Item item, Supplier<Fetched<? extends Value>> fetcher) {
    item.refreshAt = contents.now + TimeUnit.SECONDS.toNanos(1);
    try {
      if (contents.live.get(item.stored.key) == item) {
        accept(item.stored.key, load(fetcher));
      }
    } catch (CacheLoaderException | CacheEntryListenerException e) {
      // It is only logged.
    }
  }

  Item fetchOrStandIn(String key, Supplier<Fetched<? extends Value>> fetcher) {
    try {
      return accept(key, load(fetcher));
    } catch (CacheLoaderException e) {
      return standIn(key, e);
    }
  }

  private Item standIn(String key, CacheLoaderException failure) {
    Item stale = contents.standIn(key);
    if (stale == null) {
      throw failure;
    }
    return stale;
  }

  /** An answer that is not stored still outdates what the key had. */
  private Item accept(String key, Fetched<? extends Value> fetched) {
    Value own = fetched == null ? null : contents.copy(fetched.value());
    if (fetched != null && fetched.isCached()) {
      return contents.store(key, own, fetched.options(), true);
    }
    Item unstored = own == null ? null : contents.unstored(key, own, RemovalCause.REMOVED);
    contents.remove(key);
    return unstored;
  }

  @Override
  public Map<String, Value> getAll(Set<? extends String> keys) {
    Map<String, Value> found = new HashMap<>();
    List<String> missing = new ArrayList<>();
    for (String key : keys) {
      Item item = readsThrough() ? readAndRefresh(key, loaderOf(key)) : contents.read(key);
      if (item == null) {
        missing.add(key);
      } else {
        found.put(key, contents.valueOf(item));
      }
    }
    try {
      found.putAll(readsThrough() ? loadInBulk(missing) : Map.of());
    } catch (CacheLoaderException e) {
      missing.forEach(key -> found.put(key, contents.valueOf(standIn(key, e))));
    }
    return found;
  }

  @Override
  public void loadAll(Set<? extends String> keys, boolean replace, CompletionListener listener) {
    try {
      if (setup.loading() != Setup.Loading.NONE) {
        List<String> wanted = new ArrayList<>(keys);
        wanted.removeIf(key -> !replace && containsKey(key));
        loadInBulk(wanted);
      }
      listener.onCompletion();
    } catch (RuntimeException e) {
      listener.onException(e);
    }
  }

  private Map<String, Value> loadInBulk(List<String> keys) {
    Map<String, Value> loaded = keys.isEmpty() ? Map.of() : load(() -> user.loadAll(keys));
    Map<String, Value> found = new HashMap<>();
    keys.forEach(contents.overdue::remove);
    forAll(
        keys.stream().filter(key -> loaded.get(key) != null).toList(),
        null,
        key -> {
          Item item = contents.store(key, contents.copy(loaded.get(key)), DEFAULTS, true);
          found.put(key, contents.valueOf(item));
        });
    return found;
  }

  <T> T load(Supplier<T> loader) {
    contents.loads++;
    try {
      return loader.get();
    } catch (RuntimeException e) {
      contents.loadFailures++;
      throw new CacheLoaderException(e);
    }
  }

  @Override
  public boolean containsKey(String key) {
    return contents.live.containsKey(key);
  }

  @Override
  public void put(String key, Value value) {
    put(key, value, DEFAULTS);
  }

  public void put(String key, Value value, EntryOptions options) {
    write(key, value);
    contents.store(key, contents.copy(value), options, false);
  }

  @Override
  public boolean remove(String key) {
    write(key, null);
    return contents.remove(key);
  }

  /** Tells the writer of a value, or of a removal if that is null. */
  void write(String key, Value value) {
    try {
      if (setup.writeThrough() && value == null) {
        user.delete(key);
      } else if (setup.writeThrough()) {
        user.write(new CacheEntry<>(key, contents.copy(value)));
      }
    } catch (RuntimeException e) {
      throw new CacheWriterException(e);
    }
  }

  /** Stores, or removes if the value is null, on behalf of a caller who looks at the old value. */
  private Value exchange(String key, Value value) {
    write(key, value);
    Item old = contents.find(key);
    if (value == null) {
      contents.remove(key);
    } else {
      contents.store(key, contents.copy(value), DEFAULTS, false);
    }
    return contents.valueOf(old);
  }

  private boolean exchangeIf(boolean condition, String key, Value value) {
    if (condition) {
      exchange(key, value);
    } else {
      contents.find(key);
    }
    return condition;
  }

  private boolean exchangeIfEqual(String key, Value expected, Value value) {
    Item item = contents.live.get(key);
    boolean equal = item != null && item.stored.value.equals(expected);
    if (item != null && !equal) {
      contents.access(item);
    }
    return exchangeIf(equal, key, value);
  }

  @Override
  public Value getAndPut(String key, Value value) {
    return exchange(key, value);
  }

  @Override
  public Value getAndRemove(String key) {
    return exchange(key, null);
  }

  @Override
  public boolean putIfAbsent(String key, Value value) {
    return exchangeIf(!containsKey(key), key, value);
  }

  @Override
  public boolean replace(String key, Value value) {
    return exchangeIf(containsKey(key), key, value);
  }

  @Override
  public Value getAndReplace(String key, Value value) {
    Item old = contents.live.get(key);
    replace(key, value);
    return contents.valueOf(old);
  }

  @Override
  public boolean replace(String key, Value oldValue, Value newValue) {
    return exchangeIfEqual(key, oldValue, newValue);
  }

  @Override
  public boolean remove(String key, Value oldValue) {
    return exchangeIfEqual(key, oldValue, null);
  }

  @Override
  public void putAll(Map<? extends String, ? extends Value> map) {
    List<Entry<? extends String, ? extends Value>> unwritten = new ArrayList<>();
    map.forEach((key, value) -> unwritten.add(new CacheEntry<>(key, contents.copy(value))));
    RuntimeException failure = writeInBulk(unwritten, () -> user.writeAll(unwritten));
    List<String> taken = new ArrayList<>(map.keySet());
    unwritten.forEach(entry -> taken.remove(entry.getKey()));
    forAll(
        taken, failure, key -> contents.store(key, contents.copy(map.get(key)), DEFAULTS, false));
  }

  @Override
  public void removeAll(Set<? extends String> keys) {
    List<String> undeleted = new ArrayList<>(keys);
    RuntimeException failure = writeInBulk(undeleted, () -> user.deleteAll(undeleted));
    List<String> taken = new ArrayList<>(keys);
    taken.removeAll(undeleted);
    forAll(taken, failure, contents::remove);
  }

  /** Leaves in the collection what the writer did not take, and returns its failure if any. */
  private RuntimeException writeInBulk(Collection<?> items, Runnable call) {
    try {
      if (setup.writeThrough() && !items.isEmpty()) {
        call.run();
      }
      items.clear();
      return null;
    } catch (RuntimeException e) {
      return new CacheWriterException(e);
    }
  }

  /** Makes every change whatever listeners throw, and then throws the first failure. */
  private static void forAll(List<String> keys, RuntimeException earlier, Consumer<String> change) {
    RuntimeException first = earlier;
    for (String key : keys) {
      try {
        change.accept(key);
      } catch (CacheEntryListenerException e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  @Override
  public Iterator<Entry<String, Value>> iterator() {
    Iterator<String> keys = List.copyOf(contents.live.keySet()).iterator();
    return new Iterator<>() {
      private String key;

      @Override
      public boolean hasNext() {
        return keys.hasNext();
      }

      @Override
      public Entry<String, Value> next() {
        key = keys.next();
        return new CacheEntry<>(key, contents.valueOf(contents.read(key)));
      }

      @Override
      public void remove() {
        contents.expireWhatIsDue();
        ReferenceCache.this.remove(key);
      }
    };
  }
}
