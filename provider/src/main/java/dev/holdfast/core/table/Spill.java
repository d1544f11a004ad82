package dev.holdfast.core.table;

import static java.util.Objects.requireNonNull;

import dev.holdfast.runtime.Concatenation;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a {@link Table} that did not fit in their chain, by hash and then by key. One thread
 * writes, any number read.
 *
 * <p>A key that is stored by reference can be changed, and then equal another or be out of order in
 * the map's tree. Its node must still leave when it is told to, so a node that cannot be filed
 * under its key is filed under itself, where no lookup finds it.
 */
final class Spill<K, N extends Node<K>> implements Iterable<N> {
  private final Keys<K> keys;
  private final NavigableMap<Integer, Map<Object, N>> byHash =
      new ConcurrentSkipListMap<>(Integer::compareUnsigned);

  Spill(Keys<K> keys) {
    this.keys = keys;
  }

  @Nullable N find(K key, int hash) {
    Map<Object, N> nodes = byHash.get(hash);
    return nodes == null ? null : nodes.get(new KeyBox(keys, key, hash));
  }

  void add(N node) {
    file(node, byHash.computeIfAbsent(node.hash, hash -> new ConcurrentHashMap<>(1)));
  }

  void replace(N old, N replacement) {
    if (!holding(old).replace(box(old), old, replacement)) {
      remove(old);
      add(replacement);
    }
  }

  void remove(N node) {
    Map<Object, N> nodes = holding(node);
    if (nodes.remove(node) == null && !nodes.remove(box(node), node)) {
      Map<Object, N> refiled = new ConcurrentHashMap<>();
      for (N other : nodes.values()) {
        if (other != node) {
          file(other, refiled);
        }
      }
      byHash.put(node.hash, refiled);
      nodes = refiled;
    }
    if (nodes.isEmpty()) {
      byHash.remove(node.hash);
    }
  }

  boolean isEmpty() {
    return byHash.isEmpty();
  }

  void forEachBetween(int firstHash, int lastHash, Consumer<? super N> action) {
    for (Map<Object, N> nodes : byHash.subMap(firstHash, true, lastHash, true).values()) {
      nodes.values().forEach(action);
    }
  }

  @Override
  public Iterator<N> iterator() {
    return new Concatenation<>(byHash.values().stream().map(Map::values).iterator());
  }

  private Map<Object, N> holding(N node) {
    return requireNonNull(byHash.get(node.hash));
  }

  private void file(N node, Map<Object, N> map) {
    if (map.putIfAbsent(box(node), node) != null) {
      map.put(node, node);
    }
  }

  private KeyBox box(N node) {
    return new KeyBox(keys, node.key, node.hash);
  }
}
