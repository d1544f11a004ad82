package dev.holdfast.jcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.CacheStats;
import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;
import dev.holdfast.store.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/**
 * The half of a cache that does not depend on where its entries live: every write, expressed on a
 * {@link Store}, and its configuration and life cycle. A subclass adds the reads.
 */
public abstract class AbstractCache<K, V> implements HoldfastCache<K, V> {
  protected final Parts<K, V> parts;
  protected final Lifetime lifetime;
  protected final Copies copies;
  protected final Drafts<K, V> drafts;
  protected final Writes<K, V> writes;

  /** For writes whose caller does not depend on what they find. */
  protected final Writes<K, V> blindWrites;

  public final Administration<K, V> administration;

  private final Store<K, V> blindStore;
  private final BulkWrites<K, V> bulk;
  private final BulkWrites<K, V> blindBulk;
  private final Invocation.Context<K, V> invocations;

  /**
   * Whether a hit has nothing to do or check but to return its value, so that the commonest call
   * reads one flag. A subclass may set it at first. It is cleared for good before statistics are
   * turned on, and before the cache closes.
   */
  protected volatile boolean bareHits;

  /** Tells the manager that the cache is closing. */
  volatile Runnable onClose = () -> {};

  protected AbstractCache(Parts<K, V> parts, Store<K, V> store) {
    this(parts, store, store);
  }

  /** Takes a second view of the store, for {@link #blindWrites} of one key, of many or of all. */
  @SuppressWarnings("ReferenceEquality") // Most stores are their own view.
  AbstractCache(Parts<K, V> parts, Store<K, V> store, Store<K, V> blindStore) {
    this.parts = parts;
    this.lifetime = parts.lifetime;
    this.copies = parts.copies;
    this.blindStore = blindStore;
    this.drafts = new Drafts<>(parts, store);
    this.writes = new Writes<>(parts, store);
    this.blindWrites = blindStore == store ? writes : new Writes<>(parts, blindStore);
    this.bulk = new BulkWrites<>(store, writes);
    this.blindBulk = blindStore == store ? bulk : new BulkWrites<>(blindStore, blindWrites);
    this.administration = new Administration<>(parts, store);
    this.invocations =
        new Invocation.Context<>(
            parts.name,
            copies,
            drafts,
            writes,
            parts.statistics,
            parts.expiry,
            parts.readThrough(),
            parts.loaderCalls);
  }

  /** Makes the configured listeners, and begins to serve. It is called once, by the manager. */
  @SuppressWarnings("unchecked") // The policy is asked about this cache's keys only.
  public void start(Runnable whenClosing) {
    onClose = whenClosing;
    parts.listeners.setSource(this);
    parts.expiry.askTimeLeftOf(key -> timeToLive((K) key).orElse(Duration.ZERO));
    administration.start();
    enableStatistics(parts.configuration.isStatisticsEnabled());
  }

  public void enableStatistics(boolean enabled) {
    if (enabled) {
      bareHits = false;
    }
    administration.enableStatistics(enabled);
  }

  /** Marks the cache as closed; returns true to the first caller only. */
  boolean end() {
    bareHits = false;
    return lifetime.end();
  }

  /** Loads the keys, in the background, and returns once their entries are visible. */
  protected abstract void loadNow(List<K> keys, CacheLoader<K, V> loader, boolean replace);

  /** Lets go of the entries and fails whoever waits for one. Listeners are still open. */
  protected abstract void closeStore();

  @Override
  public void put(K key, V value) {
    store(key, value, Precondition.BLIND, null, null);
  }

  @Override
  public void put(K key, V value, EntryOptions options) {
    store(key, value, Precondition.BLIND, null, argument(options, "options"));
  }

  @Override
  public @Nullable V getAndPut(K key, V value) {
    return copies.ofNullable(store(key, value, Precondition.ANY, null, null));
  }

  @Override
  public boolean putIfAbsent(K key, V value) {
    return store(key, value, Precondition.ABSENT, null, null) == null;
  }

  @Override
  public boolean replace(K key, V value) {
    return store(key, value, Precondition.PRESENT, null, null) != null;
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    return store(key, newValue, Precondition.EQUAL, argument(oldValue, "oldValue"), null) != null;
  }

  @Override
  public @Nullable V getAndReplace(K key, V value) {
    return copies.ofNullable(store(key, value, Precondition.PRESENT, null, null));
  }

  private @Nullable V store(
      K key,
      V value,
      Precondition precondition,
      @Nullable V expected,
      @Nullable EntryOptions options) {
    Draft<K, V> draft =
        drafts.of(argument(key, "key"), requireNonNull(value, "value is null"), options);
    return writes.change(draft.key(), precondition, expected, draft);
  }

  @Override
  public boolean remove(K key) {
    return writes.change(argument(key, "key"), Precondition.BLIND, null, null) != null;
  }

  @Override
  public boolean remove(K key, V oldValue) {
    argument(oldValue, "oldValue");
    return writes.change(argument(key, "key"), Precondition.EQUAL, oldValue, null) != null;
  }

  @Override
  public @Nullable V getAndRemove(K key) {
    return copies.ofNullable(writes.change(argument(key, "key"), Precondition.ANY, null, null));
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> map) {
    List<Draft<K, V>> all = new ArrayList<>();
    for (Map.Entry<? extends K, ? extends V> entry : argument(map, "map").entrySet()) {
      K key = requireNonNull(entry.getKey(), "a key is null");
      all.add(drafts.of(key, requireNonNull(entry.getValue(), "a value is null"), null));
    }
    blindBulk.putAll(all);
  }

  @Override
  public void removeAll(Set<? extends K> keys) {
    blindBulk.removeAll(keyList(keys));
  }

  @Override
  public void removeAll() {
    checkOpen();
    bulk.removeIf(key -> true);
  }

  @Override
  public long removePrefix(String prefix) {
    argument(prefix, "prefix");
    return bulk.removeIf(
        key -> key instanceof CharSequence text && text.toString().startsWith(prefix));
  }

  @Override
  public long removeIf(Predicate<? super K> test) {
    argument(test, "test");
    return bulk.removeIf(key -> test.test(copies.ofKey(key)));
  }

  @Override
  public void clear() {
    checkOpen();
    blindStore.clear();
  }

  @Override
  public <T> @Nullable T invoke(K key, EntryProcessor<K, V, T> processor, Object... arguments) {
    argument(processor, "entryProcessor");
    try (Slot<K, V> slot = writes.claim(argument(key, "key"))) {
      return new Invocation<>(invocations, slot, key).run(processor, arguments);
    }
  }

  @Override
  public <T> Map<K, EntryProcessorResult<T>> invokeAll(
      Set<? extends K> keys, EntryProcessor<K, V, T> processor, Object... arguments) {
    argument(processor, "entryProcessor");
    Map<K, EntryProcessorResult<T>> results = new LinkedHashMap<>();
    for (K key : keyList(keys)) {
      try {
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (RuntimeException e) {
        EntryProcessorException failure = Invocation.wrap(parts.name, e);
        results.put(
            key,
            () -> {
              throw failure;
            });
      }
    }
    return results;
  }

  @Override
  public void loadAll(
      Set<? extends K> keys, boolean replaceExistingValues, @Nullable CompletionListener listener) {
    List<K> wanted = keyList(keys).stream().map(drafts::keyToStore).toList();
    CacheLoader<K, V> loader = parts.loader;
    if (loader != null && !wanted.isEmpty()) {
      Runnable work = () -> loadNow(wanted, loader, replaceExistingValues);
      parts.backgroundLoads.load(new LoadAll(work, listener, parts.loaderCalls));
    } else if (listener != null) {
      listener.onCompletion();
    }
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    administration.register(argument(listener, "the listener configuration"));
  }

  @Override
  public void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    administration.deregister(argument(listener, "the listener configuration"));
  }

  @Override
  public <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
    return Unwrap.as(administration.configuration(), type);
  }

  @Override
  public CacheStats stats() {
    return parts.statistics.snapshot();
  }

  @Override
  public String getName() {
    return parts.name;
  }

  @Override
  public CacheManager getCacheManager() {
    return parts.manager;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrap.as(this, type);
  }

  @Override
  public void close() {
    Failures failures = new Failures();
    Closing.closeAll(List.of(this), (name, failure) -> failures.add(failure));
    failures.throwFirst();
  }

  @Override
  public boolean isClosed() {
    return lifetime.isClosed();
  }

  protected final void checkOpen() {
    lifetime.checkOpen();
  }

  /** Checks that the cache is open, and then that the argument is not null. */
  protected final <T> T argument(@Nullable T given, String name) {
    checkOpen();
    if (given == null) {
      throw new NullPointerException(name + " is null");
    }
    return given;
  }

  /** Checks a set of keys whole, before any is used. */
  protected final List<K> keyList(Set<? extends K> keys) {
    List<K> list = new ArrayList<>(argument(keys, "keys"));
    list.forEach(key -> requireNonNull(key, "a key is null"));
    return list;
  }

  @Override
  public String toString() {
    return "HoldfastCache[" + parts.name + "]";
  }
}
