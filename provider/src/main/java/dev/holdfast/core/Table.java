package dev.holdfast.core;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash table that one thread writes, under the segment lock, while any number read without one.
 *
 * <p>Buckets are chosen by the top bits of the hash and chains are sorted by it. Doubling therefore
 * moves no node: each chain is already its two halves in a row. The writer points a new array at
 * both halves, publishes it, and only then cuts the chain. A reader on the old array who meets a
 * cut sees a miss, notices that the array has changed, and looks again.
 *
 * <p>A node that would make a chain too long goes to the spill map instead, and stays there, so
 * colliding keys cost logarithmic time if they are comparable.
 */
final class Table<K, N extends Node<K>> implements Iterable<N> {
  private static final VarHandle HEADS = MethodHandles.arrayElementVarHandle(Node[].class);
  private static final int MIN_BUCKETS = 4;
  private static final int MAX_CHAIN = 12;

  /**
   * Up to this many buckets in all segments, 512 kB, tables are kept a quarter full at most: a hit
   * that is not first in its chain costs a mispredicted branch, which is much of a small cache's
   * lookup. Beyond it, sparseness costs memory, and makes G1 scan a card for almost every
   * insertion.
   */
  private static final int SPARSE_BUCKETS = 1 << 17;

  private final Keys<K> keys;
  private final Consumer<@Nullable Node<K>[]> onNewBuckets;

  /** The top bits of the hash that chose the segment, and so are the same in all nodes here. */
  private final int segmentBits;

  private volatile @Nullable Node<K>[] buckets = newBuckets(1);
  private volatile @Nullable Map<KeyBox, N> spill;
  private int size;

  /** Takes a callback that hears of each new array of buckets before it is changed. */
  Table(Keys<K> keys, Consumer<@Nullable Node<K>[]> onNewBuckets) {
    this.onNewBuckets = onNewBuckets;
    this.keys = keys;
    this.segmentBits = keys.segmentBits;
  }

  /** Returns the number of nodes; without the lock, as of some recent moment. */
  int size() {
    return size;
  }

  @Nullable N find(K key, int hash) {
    while (true) {
      @Nullable Node<K>[] searched = buckets;
      Node<K> node = head(searched, index(hash, searched));
      for (; node != null && node.hash <= hash; node = node.next) {
        if (node.hash == hash && keys.same(key, node.key)) {
          return typed(node);
        }
      }
      if (searched == buckets) {
        Map<KeyBox, N> spilled = spill;
        return spilled == null ? null : spilled.get(new KeyBox(keys, key, hash));
      }
    }
  }

  /** Adds a node whose key is absent. */
  void add(N added) {
    @Nullable Node<K>[] heads = buckets;
    if (isFull(heads.length) && heads.length < (1 << 30 >>> segmentBits)) {
      heads = grow(heads);
    }
    int index = index(added.hash, heads);
    Node<K> before = null;
    int length = 0;
    for (Node<K> node = heads[index]; node != null; node = node.next) {
      length++;
      if (node.hash < added.hash) {
        before = node;
      }
    }
    if (length < MAX_CHAIN) {
      added.linkTo(before == null ? heads[index] : before.next);
      link(heads, index, before, added);
    } else {
      spill().put(box(added), added);
    }
    size++;
  }

  private boolean isFull(int length) {
    return size >= (length < SPARSE_BUCKETS >>> segmentBits ? length / 4 : length / 4 * 3);
  }

  /** Puts a node of the same key in the place of one that is present. */
  void replace(N old, N replacement) {
    replacement.linkTo(old.next);
    if (!bypass(old, replacement)) {
      spill().put(box(old), replacement);
    }
  }

  /** Removes this very node, which is present. */
  void remove(N node) {
    if (!bypass(node, node.next)) {
      Map<KeyBox, N> spilled = spill();
      if (!spilled.remove(box(node), node)) {
        spilled.values().remove(node); // A key stored by reference has been changed.
      }
      if (spilled.isEmpty()) {
        spill = null;
      }
    }
    size--;
  }

  void clear() {
    publish(newBuckets(1));
    spill = null;
    size = 0;
  }

  /** Points whatever leads to the node at another; returns false if the node is in no chain. */
  private boolean bypass(Node<K> target, @Nullable Node<K> substitute) {
    @Nullable Node<K>[] heads = buckets;
    int index = index(target.hash, heads);
    Node<K> before = null;
    for (Node<K> node = heads[index]; node != null; node = node.next) {
      if (node == target) {
        link(heads, index, before, substitute);
        return true;
      }
      before = node;
    }
    return false;
  }

  private void link(
      @Nullable Node<K>[] heads, int index, @Nullable Node<K> before, @Nullable Node<K> node) {
    if (before == null) {
      HEADS.setRelease(heads, index, node);
    } else {
      before.linkTo(node);
    }
  }

  private @Nullable Node<K>[] grow(@Nullable Node<K>[] old) {
    @Nullable Node<K>[] grown = newBuckets(Math.max(MIN_BUCKETS, 2 * old.length));
    for (Node<K> head : old) {
      for (Node<K> node = head; node != null; node = node.next) {
        int index = index(node.hash, grown);
        if (grown[index] == null) {
          grown[index] = node;
        }
      }
    }
    publish(grown);
    for (int low = 0; low < grown.length; low += 2) {
      Node<K> upperHalf = grown[low + 1];
      if (upperHalf != null) {
        for (Node<K> node = grown[low]; node != null; node = node.next) {
          if (node.next == upperHalf) {
            node.linkTo(null);
          }
        }
      }
    }
    return grown;
  }

  private void publish(@Nullable Node<K>[] heads) {
    buckets = heads;
    onNewBuckets.accept(heads);
  }

  private Map<KeyBox, N> spill() {
    Map<KeyBox, N> spilled = spill;
    if (spilled == null) {
      spilled = new ConcurrentHashMap<>();
      spill = spilled;
    }
    return spilled;
  }

  private KeyBox box(Node<K> node) {
    return new KeyBox(keys, node.key, node.hash);
  }

  private int index(int hash, @Nullable Node<K>[] heads) {
    return Keys.index(hash << segmentBits, heads.length);
  }

  @SuppressWarnings("unchecked") // The array holds nothing else.
  static <K> @Nullable Node<K> head(@Nullable Node<K>[] heads, int index) {
    return (Node<K>) HEADS.getAcquire(heads, index);
  }

  @SuppressWarnings("unchecked") // Only nodes of type N are ever added.
  private N typed(Node<K> node) {
    return (N) node;
  }

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  private static <K> @Nullable Node<K>[] newBuckets(int length) {
    return (Node<K>[]) new Node<?>[length];
  }

  /** Iterates without the lock, meeting once each key that is present throughout. */
  @Override
  public Iterator<N> iterator() {
    return new Walk();
  }

  /** Walks in hash order, a chain at a time, so that its position survives growth. */
  private final class Walk implements Iterator<N> {
    private static final long END = 1L << Integer.SIZE;

    private final Queue<N> chain = new ArrayDeque<>();
    private @Nullable Iterator<N> spilled;
    private long position;

    @Override
    public boolean hasNext() {
      while (chain.isEmpty() && position < END) {
        readChain();
      }
      return !chain.isEmpty() || spilled().hasNext();
    }

    @Override
    public N next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return chain.isEmpty() ? spilled().next() : chain.remove();
    }

    private void readChain() {
      @Nullable Node<K>[] walked = buckets;
      int index = Keys.index((int) position, walked.length);
      long limit = END / walked.length * (index + 1);
      for (Node<K> node = head(walked, index); node != null; node = node.next) {
        long place = Integer.toUnsignedLong(node.hash << segmentBits);
        if (place >= position && place < limit) {
          chain.add(typed(node));
        }
      }
      if (walked == buckets) {
        position = limit;
      } else {
        chain.clear();
      }
    }

    private Iterator<N> spilled() {
      if (spilled == null) {
        Map<KeyBox, N> map = spill;
        spilled = map == null ? Collections.emptyIterator() : map.values().iterator();
      }
      return spilled;
    }
  }
}
