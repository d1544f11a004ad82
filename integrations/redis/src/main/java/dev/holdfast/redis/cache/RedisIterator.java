package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.jcache.CacheEntry;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.redis.client.Name;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks a cache in Redis, reading a page ahead. Each entry returned is a hit and an access. */
final class RedisIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
  private record Found(Name name, Answer answer) {}

  private final Cache<K, V> cache;
  private final Statistics statistics;
  private final RedisStore<K, V> store;
  private final Reads<K, V> reads;
  private final Iterator<Found> walk;
  private @Nullable Found upcoming;
  private @Nullable Found returned;

  RedisIterator(
      Cache<K, V> cache, Statistics statistics, RedisStore<K, V> store, Reads<K, V> reads) {
    this.cache = cache;
    this.statistics = statistics;
    this.store = store;
    this.reads = reads;
    this.walk = Walk.over(store.entries, names -> read(store.entries, names));
  }

  private static List<Found> read(Entries entries, List<Name> names) {
    List<Found> page = new ArrayList<>();
    entries.pipeline(
        names,
        name -> entries.read(name, Slot.UNCHANGED),
        (name, call) -> page.add(new Found(name, entries.await(name, call))));
    return page;
  }

  @Override
  public boolean hasNext() {
    while (upcoming == null && walk.hasNext()) {
      Found found = walk.next();
      if (found.answer.stored() != null && found.answer.timeLeft(System.nanoTime()) > 0) {
        upcoming = found;
      }
    }
    return upcoming != null;
  }

  @Override
  public Cache.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Found found = requireNonNull(upcoming);
    upcoming = null;
    K key = keyOf(found);
    V value = store.format.value(found.name, requireNonNull(found.answer.stored()));
    reads.touch(key);
    statistics.countRead(true);
    returned = found;
    return new CacheEntry<>(key, value);
  }

  private K keyOf(Found found) {
    return store.format.key(found.name, requireNonNull(found.answer.stored()));
  }

  @Override
  public void remove() {
    Found found = returned;
    if (found == null) {
      throw new IllegalStateException("remove() needs a next() before it");
    }
    returned = null;
    cache.remove(keyOf(found)); // Decoded afresh, since the caller may have changed its copy.
  }
}
