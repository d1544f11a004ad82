package dev.holdfast.core;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * All that a hit needs, in two flat arrays: each segment's buckets, and the mark that its hot
 * entries carry. Writers change neither in the ordinary course of things, so readers share no cache
 * line with a lock or a queue, and follow two pointers fewer than through the segment.
 *
 * <p>It is a shortcut that answers plain hits only. A key that it does not find may be spilled, an
 * array, or in a table that is growing; {@link Core#read} settles all of those.
 */
public final class Directory<K, V> {
  private static final VarHandle TABLES = MethodHandles.arrayElementVarHandle(Node[][].class);

  private final @Nullable Node<K>[][] tables;
  private final int[] hotMarks;
  private final Segments<K, V> segments;
  private final Clock clock;

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  Directory(Segments<K, V> segments, Clock clock) {
    this.segments = segments;
    this.clock = clock;
    this.tables = (Node<K>[][]) new Node<?>[segments.count()][];
    this.hotMarks = new int[segments.count()];
    Arrays.fill(tables, new Node<?>[1]);
    Arrays.fill(hotMarks, Policy.NO_MARK);
  }

  /** Under the segment lock, before any node is added to or removed from the new buckets. */
  void publish(int segment, @Nullable Node<K>[] buckets) {
    TABLES.setRelease(tables, segment, buckets);
  }

  void publishHotMark(int segment, int mark) {
    if (hotMarks[segment] != mark) {
      hotMarks[segment] = mark;
    }
  }

  /** Returns the key's live entry and marks it as used, or returns null if it cannot tell. */
  public @Nullable Entry<K, V> hit(K key) {
    Entry<K, V> entry = find(key);
    if (entry == null
        || (entry instanceof TimedEntry<K, V> timed && !clock.isAhead(timed.deadline))) {
      return null;
    }
    if (!isHot(entry)) {
      segments.of(entry.hash).policy.onHit(entry);
    }
    return entry;
  }

  boolean isHot(Entry<K, V> entry) {
    return entry.last == hotMarks[Keys.index(entry.hash, hotMarks.length)];
  }

  /** Looks for a key that is hashed and compared by its own methods. */
  @SuppressWarnings("unchecked") // The tables hold nothing else.
  @Nullable Entry<K, V> find(K key) {
    int hash = Keys.spread(key.hashCode());
    @Nullable Node<K>[][] all = tables;
    // The upper half of the product is the segment, and the lower half what is left of the hash.
    long product = Integer.toUnsignedLong(hash) * all.length;
    @Nullable Node<K>[] buckets =
        (Node<K>[]) TABLES.getAcquire(all, (int) (product >>> Integer.SIZE));
    Node<K> node = Table.head(buckets, Keys.index((int) product, buckets.length));
    while (node != null && node.key != key && (node.hash != hash || !key.equals(node.key))) {
      node = node.next;
    }
    return (Entry<K, V>) node;
  }
}
