package dev.holdfast.redis.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.jcache.CacheEntry;
import dev.holdfast.jcache.Statistics;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.format.UnreadableException;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks a cache in Redis, reading a page ahead. Each entry returned is a hit and an access. */
final class RedisIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
  private record Found(Name name, Answer answer) {}

  private record Upcoming<K, V>(Found found, Supplier<Cache.Entry<K, V>> entry) {}

  private final Cache<K, V> cache;
  private final Statistics statistics;
  private final RedisStore<K, V> store;
  private final Reads<K, V> reads;
  private final Iterator<Found> walk;
  private @Nullable Upcoming<K, V> upcoming;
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

  /** A walk that is bypassed ends early. */
  @Override
  public boolean hasNext() {
    while (upcoming == null && store.bypass.either(walk::hasNext, () -> false)) {
      Found found = walk.next();
      if (found.answer.stored() != null && found.answer.timeLeft(System.nanoTime()) > 0) {
        decode(found);
      }
    }
    return upcoming != null;
  }

  /** Skips an outdated entry, and leaves it to {@link #next} to report one that is unreadable. */
  private void decode(Found found) {
    try {
      K key = keyOf(found);
      V value = store.format.value(found.name, requireNonNull(found.answer.stored()));
      if (key != null && value != null) {
        upcoming = new Upcoming<>(found, () -> new CacheEntry<>(key, value));
      }
    } catch (UnreadableException e) {
      upcoming =
          new Upcoming<>(
              found,
              () -> {
                throw e;
              });
    }
  }

  @Override
  public Cache.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Upcoming<K, V> next = requireNonNull(upcoming);
    upcoming = null;
    Cache.Entry<K, V> entry = next.entry.get();
    reads.touch(entry.getKey(), entry.getValue());
    statistics.countRead(true);
    returned = next.found;
    return entry;
  }

  private @Nullable K keyOf(Found found) {
    return store.format.key(found.name, requireNonNull(found.answer.stored()));
  }

  @Override
  public void remove() {
    Found found = returned;
    if (found == null) {
      throw new IllegalStateException("remove() needs a next() before it");
    }
    returned = null;
    // Decoded afresh, since the caller may have changed its copy.
    cache.remove(requireNonNull(keyOf(found)));
  }
}
