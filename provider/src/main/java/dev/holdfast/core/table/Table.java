package dev.holdfast.core.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Queue;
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
 * <p>A node that would make a chain too long goes to the {@link Spill} instead, and stays there, so
 * colliding keys cost logarithmic time if they are comparable.
 */
public final class Table<K, N extends Node<K>> implements Iterable<N> {
  private static final VarHandle HEADS = MethodHandles.arrayElementVarHandle(Node[].class);
  private static final int MIN_BUCKETS = 4;
  private static final int MAX_CHAIN = 12;

  /**
   * Up to this many buckets in all tables of a cache, 512 kB, tables are kept a quarter full at
   * most: a hit that is not first in its chain costs a mispredicted branch, which is much of a
   * small cache's lookup. Beyond it, sparseness costs memory, and makes G1 scan a card for almost
   * every insertion.
   */
  private static final int SPARSE_BUCKETS = 1 << 17;

  private final Keys<K> keys;
  private final Consumer<@Nullable Node<K>[]> onNewBuckets;

  /** The top bits of the hash that chose the table, and so are the same in all nodes here. */
  private final int sharedBits;

  private volatile @Nullable Node<K>[] buckets;
  private volatile @Nullable Spill<K, N> spill;
  private int size;

  /** Takes a callback that hears of each new array of buckets before it is changed. */
  Table(Keys<K> keys, int sharedBits, Consumer<@Nullable Node<K>[]> onNewBuckets) {
    this.keys = keys;
    this.sharedBits = sharedBits;
    this.onNewBuckets = onNewBuckets;
    this.buckets = newBuckets(MIN_BUCKETS);
    onNewBuckets.accept(buckets);
  }

  /** Makes a table for nodes whose hashes agree in so many of their top bits. */
  public Table(Keys<K> keys, int sharedBits) {
    this(keys, sharedBits, buckets -> {});
  }

  /** Returns the number of nodes; without the lock, as of some recent moment. */
  public int size() {
    return size;
  }

  public @Nullable N find(K key, int hash) {
    while (true) {
      @Nullable Node<K>[] searched = buckets;
      Node<K> node = head(searched, index(hash, searched));
      for (; node != null && node.hash <= hash; node = node.next) {
        if (node.hash == hash && keys.same(key, node.key)) {
          return typed(node);
        }
      }
      if (searched == buckets) {
        Spill<K, N> spilled = spill;
        return spilled == null ? null : spilled.find(key, hash);
      }
    }
  }

  /** Returns whether a key that a walk of these buckets has just missed is surely absent. */
  boolean isWhollyIn(@Nullable Node<K>[] searched) {
    return searched == buckets && spill == null;
  }

  /** Under the lock, passes each node to an action that does not change this table. */
  @Override
  public void forEach(Consumer<? super N> action) {
    for (Node<K> head : buckets) {
      Node<K> node = head;
      while (node != null) {
        Node<K> next = node.next; // The action may link the node into another table.
        action.accept(typed(node));
        node = next;
      }
    }
    Spill<K, N> spilled = spill;
    if (spilled != null) {
      spilled.forEach(action);
    }
  }

  /** Like {@link #forEach}, for some of this table's hashes, in unsigned order and inclusive. */
  void forEachBetween(int firstHash, int lastHash, Consumer<? super N> action) {
    @Nullable Node<K>[] heads = buckets;
    for (int index = index(firstHash, heads); index <= index(lastHash, heads); index++) {
      for (Node<K> node = heads[index]; node != null; node = node.next) {
        if (Integer.compareUnsigned(node.hash - firstHash, lastHash - firstHash) <= 0) {
          action.accept(typed(node));
        }
      }
    }
    Spill<K, N> spilled = spill;
    if (spilled != null) {
      spilled.forEachBetween(firstHash, lastHash, action);
    }
  }

  /** Adds a node whose key is absent. */
  public void add(N added) {
    @Nullable Node<K>[] heads = buckets;
    if (isFull(heads.length) && heads.length < (1 << 30 >>> sharedBits)) {
      grow(heads);
    }
    link(added);
    size++;
  }

  private void link(N added) {
    @Nullable Node<K>[] heads = buckets;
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
      point(heads, index, before, added);
    } else {
      spill().add(added);
    }
  }

  private boolean isFull(int length) {
    return size >= (length < SPARSE_BUCKETS >>> sharedBits ? length / 4 : length / 4 * 3);
  }

  /** Puts a node of the same key in the place of one that is present. */
  void replace(N old, N replacement) {
    replacement.linkTo(old.next);
    if (!bypass(old, replacement)) {
      spill().replace(old, replacement);
    }
  }

  /** Removes this very node, which is present. */
  public void remove(N node) {
    unlink(node);
    size--;
  }

  private void unlink(N node) {
    if (!bypass(node, node.next)) {
      Spill<K, N> spilled = spill();
      spilled.remove(node);
      if (spilled.isEmpty()) {
        spill = null;
      }
    }
  }

  /** Files a node under another instance of its key. Only {@link #size} may be read meanwhile. */
  public void rekey(N node, K sameKey) {
    if (node.key != sameKey) {
      unlink(node);
      node.key = sameKey;
      link(node);
    }
  }

  void clear() {
    publish(newBuckets(MIN_BUCKETS));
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
        point(heads, index, before, substitute);
        return true;
      }
      before = node;
    }
    return false;
  }

  private void point(
      @Nullable Node<K>[] heads, int index, @Nullable Node<K> before, @Nullable Node<K> node) {
    if (before == null) {
      HEADS.setRelease(heads, index, node);
    } else {
      before.linkTo(node);
    }
  }

  private void grow(@Nullable Node<K>[] old) {
    @Nullable Node<K>[] grown = newBuckets(2 * old.length);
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
  }

  /**
   * Gives back the buckets of a table that has mostly emptied. Neighbouring chains are joined end
   * to end, which keeps them sorted, so a reader on the old array only has further to walk.
   */
  public void shrink() {
    @Nullable Node<K>[] old = buckets;
    if (size >= old.length / 8 || old.length == MIN_BUCKETS) {
      return;
    }
    @Nullable Node<K>[] shrunk = newBuckets(Math.max(MIN_BUCKETS, Integer.highestOneBit(size) * 8));
    Node<K> tail = null;
    for (Node<K> head : old) {
      if (head != null) {
        int index = index(head.hash, shrunk);
        point(shrunk, index, shrunk[index] == null ? null : tail, head);
        tail = head;
        for (Node<K> next = head.next; next != null; next = next.next) {
          tail = next;
        }
      }
    }
    publish(shrunk);
  }

  private void publish(@Nullable Node<K>[] heads) {
    buckets = heads;
    onNewBuckets.accept(heads);
  }

  private Spill<K, N> spill() {
    Spill<K, N> spilled = spill;
    if (spilled == null) {
      spilled = new Spill<>(keys);
      spill = spilled;
    }
    return spilled;
  }

  private int index(int hash, @Nullable Node<K>[] heads) {
    return Keys.index(hash << sharedBits, heads.length);
  }

  /** Walks one chain for a key whose own {@code equals} decides. */
  public static <K> @Nullable Node<K> walk(@Nullable Node<K>[] heads, int index, K key, int hash) {
    Node<K> node = head(heads, index);
    while (node != null && node.key != key && (node.hash != hash || !key.equals(node.key))) {
      node = node.next;
    }
    return node;
  }

  @SuppressWarnings("unchecked") // The array holds nothing else.
  private static <K> @Nullable Node<K> head(@Nullable Node<K>[] heads, int index) {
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
        long place = Integer.toUnsignedLong(node.hash << sharedBits);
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
        Spill<K, N> nodes = spill;
        spilled = nodes == null ? Collections.emptyIterator() : nodes.iterator();
      }
      return spilled;
    }
  }
}
