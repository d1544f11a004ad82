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
 * <p>It is a shortcut that serves plain hits and puts only. A key that it does not find may be
 * spilled, an array, or in a table that is growing; {@link Core#read} settles all of those.
 */
public final class Directory<K, V> {
  private static final VarHandle TABLES = MethodHandles.arrayElementVarHandle(Node[][].class);

  private final @Nullable Node<K>[][] tables;
  private final int[] hotMarks;
  private final Core<K, V> core;
  private final Segments<K, V> segments;
  private final Clock clock;

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  Directory(Core<K, V> core) {
    this.core = core;
    this.segments = core.segments;
    this.clock = core.deadlines.clock;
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
    int hash = Keys.spread(key.hashCode());
    long place = place(hash);
    Entry<K, V> entry = findLive(key, hash, place);
    if (entry != null && !isHot(entry, place)) {
      segments.of(hash).policy.onHit(entry);
    }
    return entry;
  }

  /**
   * Stores a value of weight 1 as a slot would, if that is all there is to do: nothing is ever
   * released, and the key is absent or its entry is live and has no pins. Otherwise returns false.
   *
   * @param creation the time to live of a new entry
   * @param update the time to live of an existing one
   */
  public boolean tryPut(K key, V value, long creation, long update) {
    int hash = Keys.spread(key.hashCode());
    long place = place(hash);
    Entry<K, V> entry = findLive(key, hash, place);
    return entry == null
        ? tryInsert(key, hash, value, creation)
        : tryOverwrite(entry, place, value, update);
  }

  private boolean tryInsert(K key, int hash, V value, long ttl) {
    if (ttl == 0 || key.getClass().isArray() || core.releases.areExpected()) {
      return false;
    }
    Draft<K, V> draft = new Draft<>(key, value, 1, Slot.UNCHANGED, false);
    Entry<K, V> fresh = core.deadlines.newEntry(draft, hash, clock.after(ttl), null);
    if (!segments.of(hash).tryInsert(fresh)) {
      return false;
    }
    core.afterWrite(fresh);
    return true;
  }

  private boolean tryOverwrite(Entry<K, V> entry, long place, V value, long ttl) {
    V old = entry.value();
    long deadline = ttl == Slot.UNCHANGED ? entry.deadline() : clock.after(ttl);
    if (entry.weight() != 1
        || core.releases.areExpected()
        || !entry.overwrite(old, value, deadline, 0)) {
      return false;
    }
    if (!isHot(entry, place)) {
      segments.of(entry.hash).policy.onUpdate(entry);
    }
    core.upkeep.afterWrite();
    return true;
  }

  /** Returns the segment in the upper half, and what is left of the hash in the lower. */
  private long place(int hash) {
    return Integer.toUnsignedLong(hash) * tables.length;
  }

  private boolean isHot(Entry<K, V> entry, long place) {
    return entry.last == hotMarks[(int) (place >>> Integer.SIZE)];
  }

  @SuppressWarnings("unchecked") // The tables hold nothing else.
  private @Nullable Entry<K, V> findLive(K key, int hash, long place) {
    @Nullable Node<K>[] buckets =
        (Node<K>[]) TABLES.getAcquire(tables, (int) (place >>> Integer.SIZE));
    Node<K> node = Table.head(buckets, Keys.index((int) place, buckets.length));
    while (node != null && node.key != key && (node.hash != hash || !key.equals(node.key))) {
      node = node.next;
    }
    if (node == null || node.getClass() == Entry.class) {
      return (Entry<K, V>) node;
    }
    TimedEntry<K, V> timed = (TimedEntry<K, V>) node;
    return clock.isAhead(timed.deadline) ? timed : null;
  }
}
