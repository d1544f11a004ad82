package dev.holdfast.core.table;

import dev.holdfast.runtime.Concatenation;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cache's entries, in a fixed number of {@link Table}s that the hash's top bits choose among.
 * Each is made on its first write, and is written under the lock of the segment that it is part of.
 */
public final class Tables<K, N extends Node<K>> implements Iterable<N> {
  private static final VarHandle TABLES = MethodHandles.arrayElementVarHandle(Table[].class);
  private static final VarHandle BUCKETS = MethodHandles.arrayElementVarHandle(Node[][].class);
  private static final Node<?>[] NO_BUCKETS = new Node<?>[1];

  /**
   * Each table's buckets, to be read with {@link #bucketsIn}. It changes only when a table grows,
   * so readers who start here share no cache line with writers.
   */
  public final @Nullable Node<K>[][] directory;

  private final Keys<K> keys;
  private final @Nullable Table<K, N>[] tables;

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  public Tables(Keys<K> keys) {
    this.keys = keys;
    this.tables = (Table<K, N>[]) new Table<?, ?>[1 << keys.tableBits];
    this.directory = (Node<K>[][]) new Node<?>[tables.length][];
    Arrays.fill(directory, NO_BUCKETS);
  }

  public int count() {
    return tables.length;
  }

  @SuppressWarnings("unchecked") // The array holds nothing else.
  public static <K> @Nullable Node<K>[] bucketsIn(@Nullable Node<K>[][] directory, int table) {
    return (Node<K>[]) BUCKETS.getAcquire(directory, table);
  }

  /** Returns whether a key that a walk of the table's buckets has just missed is surely absent. */
  public boolean isWhollyIn(int table, @Nullable Node<K>[] searched) {
    Table<K, N> existing = at(table);
    return existing == null || existing.isWhollyIn(searched);
  }

  public @Nullable N find(K key, int hash) {
    Table<K, N> table = at(Keys.index(hash, tables.length));
    return table == null ? null : table.find(key, hash);
  }

  /** Adds a node whose key is absent. */
  public void add(N node) {
    of(node).add(node);
  }

  /** Puts a node of the same key in the place of one that is present. */
  public void replace(N old, N replacement) {
    of(old).replace(old, replacement);
  }

  /** Removes this very node, which is present. */
  public void remove(N node) {
    of(node).remove(node);
  }

  /** Under the table's lock, passes its nodes to an action that does not change it. */
  public void forEachIn(int table, Consumer<? super N> action) {
    Table<K, N> existing = at(table);
    if (existing != null) {
      existing.forEach(action);
    }
  }

  /**
   * Like {@link #forEachIn}, for the hashes from one to another, in unsigned order and inclusive.
   */
  public void forEachBetween(int firstHash, int lastHash, Consumer<? super N> action) {
    int firstTable = Keys.index(firstHash, tables.length);
    int lastTable = Keys.index(lastHash, tables.length);
    for (int table = firstTable; table <= lastTable; table++) {
      Table<K, N> existing = at(table);
      if (existing != null) {
        existing.forEachBetween(
            table == firstTable ? firstHash : firstHashOf(table),
            table == lastTable ? lastHash : firstHashOf(table + 1) - 1,
            action);
      }
    }
  }

  public int firstHashOf(int table) {
    return (int) (((long) table << Integer.SIZE) / tables.length);
  }

  public void shrink(int table) {
    Table<K, N> existing = at(table);
    if (existing != null) {
      existing.shrink();
    }
  }

  public void clear(int table) {
    Table<K, N> existing = at(table);
    if (existing != null) {
      existing.clear();
    }
  }

  private Table<K, N> of(N node) {
    int index = Keys.index(node.hash, tables.length);
    Table<K, N> table = at(index);
    if (table == null) {
      table =
          new Table<>(
              keys, keys.tableBits, buckets -> BUCKETS.setRelease(directory, index, buckets));
      TABLES.setRelease(tables, index, table);
    }
    return table;
  }

  @SuppressWarnings("unchecked") // The array holds nothing else.
  private @Nullable Table<K, N> at(int index) {
    return (Table<K, N>) TABLES.getAcquire(tables, index);
  }

  /** Iterates without a lock, meeting once each key that is present throughout. */
  @Override
  public Iterator<N> iterator() {
    return new Concatenation<>(
        IntStream.range(0, tables.length).mapToObj(this::at).filter(Objects::nonNull).iterator());
  }
}
