package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.policy.AdaptivePolicy;
import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Node;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.Tables;
import dev.holdfast.runtime.Backoff;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds entries. A hit takes no lock and allocates nothing, and needs only two flat arrays: each
 * table's buckets, and the mark that its hot entries carry. Writers change neither in the ordinary
 * course of things, so readers share no cache line with a lock or a queue.
 */
public final class Lookups<K, V> {
  private final @Nullable Node<K>[][] directory;
  private final int[] hotMarks;
  private final boolean standardKeys;
  private final Clock clock;
  private final Forecast forecast;
  private final Keys<K> keys;
  private final Tables<K, Entry<K, V>> tables;
  private final Segments<K, V> segments;
  private final Consumer<Entry<K, V>> announcer;

  /** Takes what announces the expiry of an entry, on the calling thread. */
  Lookups(Segment.Shared<K, V> shared, Segments<K, V> segments, Consumer<Entry<K, V>> announcer) {
    this.tables = shared.tables();
    this.directory = tables.directory;
    this.hotMarks = shared.hotMarks();
    this.keys = shared.keys();
    this.standardKeys = keys.standard;
    this.clock = shared.deadlines().clock;
    this.segments = segments;
    this.forecast = segments.forecast;
    this.announcer = announcer;
  }

  /**
   * Returns the key's live entry, and tells the policy of the hit or miss.
   *
   * @param mayBlock whether this thread may run the listeners of an expired entry that it meets
   */
  public @Nullable Entry<K, V> read(K key, boolean mayBlock) {
    if (!standardKeys) {
      return search(key, mayBlock);
    }
    int hash = Keys.spread(key.hashCode());
    long place = place(hash);
    int table = tableOf(place);
    @Nullable Node<K>[] buckets = Tables.bucketsIn(directory, table);
    Entry<K, V> entry = walk(buckets, place, key, hash);
    if (entry == null || !clock.isLive(entry)) {
      return entry == null && isSurelyAbsent(key, table, buckets)
          ? miss(hash)
          : search(key, mayBlock);
    }
    forecast.hit(entry);
    if (!AdaptivePolicy.tryHit(entry, hotMarks[table])) {
      segments.of(hash).policy.onHit(entry);
    }
    return entry;
  }

  /** One chain does not settle it if the key is an array, or the table has spilled or grown. */
  private boolean isSurelyAbsent(K key, int table, @Nullable Node<K>[] searched) {
    return !key.getClass().isArray() && tables.isWhollyIn(table, searched);
  }

  private @Nullable Entry<K, V> search(K key, boolean mayBlock) {
    int hash = keys.hash(key);
    Entry<K, V> entry = tables.find(key, hash);
    if (entry != null && clock.isLive(entry)) {
      segments.noteHit(entry);
      return entry;
    }
    if (entry != null && mayBlock) {
      announcer.accept(entry);
    }
    return miss(hash);
  }

  private @Nullable Entry<K, V> miss(int hash) {
    segments.noteMiss(hash);
    return null;
  }

  /** Like {@link #read}, and pins the entry. */
  public @Nullable Entry<K, V> pin(K key, boolean mayBlock) {
    for (int attempt = 0; ; attempt++) {
      Entry<K, V> entry = read(key, mayBlock);
      if (entry == null || entry.tryPin()) {
        return entry;
      }
      Backoff.pause(attempt); // It is being taken out of the table.
    }
  }

  /** Returns whether the key has a live entry. That is no use of it, but its absence is a miss. */
  public boolean contains(K key) {
    int hash = keys.hash(key);
    Entry<K, V> entry = tables.find(key, hash);
    if (entry != null && clock.isLive(entry)) {
      return true;
    }
    miss(hash);
    return false;
  }

  /** Returns the key's entry, live or not, leaving no trace. */
  public @Nullable Entry<K, V> peek(K key) {
    return tables.find(key, keys.hash(key));
  }

  /** Returns the entry, or what has taken its place if it has left the table. */
  public @Nullable Entry<K, V> current(Entry<K, V> entry) {
    return entry.isRetired() ? tables.find(entry.key, entry.hash) : entry;
  }

  /** Iterates over all entries, expired ones too, without a lock. */
  public Iterator<Entry<K, V>> entries() {
    return tables.iterator();
  }

  /** Returns the entry, live or not, that one chain has for a standard key's own hash code. */
  @Nullable Entry<K, V> glance(K key, int hash) {
    long place = place(hash);
    return walk(Tables.bucketsIn(directory, tableOf(place)), place, key, hash);
  }

  /** Returns the table in the upper half, and what is left of the hash in the lower. */
  private long place(int hash) {
    return Integer.toUnsignedLong(hash) * directory.length;
  }

  private static int tableOf(long place) {
    return (int) (place >>> Integer.SIZE);
  }

  @SuppressWarnings("unchecked") // The tables hold nothing else.
  private @Nullable Entry<K, V> walk(@Nullable Node<K>[] buckets, long place, K key, int hash) {
    return (Entry<K, V>) Table.walk(buckets, Keys.index((int) place, buckets.length), key, hash);
  }
}
