package dev.holdfast.model;

import dev.holdfast.CacheStats;
import dev.holdfast.Fetched;
import dev.holdfast.Fetcher;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.RemovalCause;
import dev.holdfast.Reservation;
import dev.holdfast.model.Contents.Item;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;

/** The rest of the reference cache: processors, scans and what Holdfast adds to JCache. */
final class ReferenceHoldfastCache extends ReferenceCache implements HoldfastCache<String, Value> {

  ReferenceHoldfastCache(Setup setup, UserCode user) {
    super(setup, user);
  }

  @Override
  public <T> T invoke(String key, EntryProcessor<String, Value, T> processor, Object... arguments) {
    return new ReferenceEntry(this, key).run(processor, arguments);
  }

  @Override
  public <T> Map<String, EntryProcessorResult<T>> invokeAll(
      Set<? extends String> keys, EntryProcessor<String, Value, T> processor, Object... arguments) {
    Map<String, EntryProcessorResult<T>> results = new HashMap<>();
    for (String key : keys) {
      try {
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (RuntimeException e) {
        results.put(
            key,
            () -> {
              throw e instanceof EntryProcessorException ? e : new EntryProcessorException(e);
            });
      }
    }
    return results;
  }

  @Override
  public Lease<String, Value> acquire(String key) {
    return ReferenceLease.on(this, contents.read(key));
  }

  @Override
  public Lease<String, Value> acquireEvenIfExpired(String key) {
    Item item = contents.read(key);
    return ReferenceLease.on(this, item != null ? item : contents.takeOverdue(key));
  }

  @Override
  public Lease<String, Value> fetch(String key, Fetcher<? super String, ? extends Value> fetcher) {
    Supplier<Fetched<? extends Value>> call =
        () -> {
          try {
            return fetcher.fetch(key);
          } catch (Exception e) {
            throw (RuntimeException) e;
          }
        };
    return ReferenceLease.on(this, readOrFetch(key, call));
  }

  @Override
  public Value get(String key, Function<? super String, ? extends Value> function) {
    return contents.valueOf(readOrFetch(key, () -> cached(function.apply(key))));
  }

  @Override
  public CompletableFuture<Lease<String, Value>> fetchAsync(
      String key,
      Function<? super String, ? extends CompletionStage<? extends Fetched<? extends Value>>> f) {
    return readOrFetchLater(key, () -> f.apply(key))
        .thenApply(item -> ReferenceLease.on(this, item));
  }

  @Override
  public CompletableFuture<Value> getAsync(
      String key, Function<? super String, ? extends CompletionStage<? extends Value>> function) {
    return readOrFetchLater(key, () -> function.apply(key).thenApply(value -> cached(value)))
        .thenApply(contents::valueOf);
  }

  private CompletableFuture<Item> readOrFetchLater(
      String key, Supplier<CompletionStage<? extends Fetched<? extends Value>>> fetcher) {
    Item item = readAndRefresh(key, () -> fetcher.get().toCompletableFuture().join());
    if (item != null) {
      return CompletableFuture.completedFuture(item);
    }
    CompletableFuture<? extends Fetched<? extends Value>> answer =
        fetcher.get().toCompletableFuture();
    return answer.handle(
        (fetched, failure) -> fetchOrStandIn(key, () -> valueOf(fetched, failure)));
  }

  private static <T> T valueOf(T value, Throwable failure) {
    if (failure != null) {
      throw (RuntimeException) failure.getCause();
    }
    return value;
  }

  @Override
  public Reservation<String, Value> reserve(String key) {
    return new ReferenceReservation(contents, key);
  }

  @Override
  public void removeAll() {
    removeIf(key -> true);
  }

  @Override
  public long removePrefix(String prefix) {
    return removeIf(key -> key.startsWith(prefix));
  }

  @Override
  public long removeIf(Predicate<? super String> test) {
    contents.reserved.removeIf(test);
    contents.overdue.keySet().removeIf(test);
    Set<String> matching = new TreeSet<>(contents.live.keySet());
    matching.removeIf(test.negate());
    removeAll(matching);
    return matching.size();
  }

  @Override
  public void clear() {
    contents.clear(RemovalCause.CLEARED);
  }

  @Override
  public void close() {
    contents.clear(RemovalCause.CLOSED);
  }

  @Override
  public Optional<Duration> timeToLive(String key) {
    return Optional.ofNullable(contents.live.get(key))
        .map(item -> item.deadline == Contents.NEVER ? item.deadline : item.deadline - contents.now)
        .map(Duration::ofNanos);
  }

  @Override
  public long size() {
    return contents.live.size();
  }

  @Override
  public long weight() {
    return Contents.weightOf(contents.live);
  }

  @Override
  public long maxSize() {
    return contents.maxSize;
  }

  @Override
  public void resize(long maxSize) {
    contents.maxSize = maxSize;
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<String, Value> listener) {
    contents.listening = true;
  }

  @Override
  public void deregisterCacheEntryListener(
      CacheEntryListenerConfiguration<String, Value> listener) {
    contents.listening = false;
  }

  // No step calls the rest.

  @Override
  public CacheStats stats() {
    throw new UnsupportedOperationException();
  }

  @Override
  public <C extends Configuration<String, Value>> C getConfiguration(Class<C> type) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getName() {
    throw new UnsupportedOperationException();
  }

  @Override
  public CacheManager getCacheManager() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isClosed() {
    throw new UnsupportedOperationException();
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    throw new UnsupportedOperationException();
  }
}
