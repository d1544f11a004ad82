package dev.holdfast.core.table;

import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a {@link Table} that did not fit in their chain. One thread writes, any number read.
 *
 * <p>A key that is stored by reference can be changed, and then equal another or be out of order in
 * the map's tree. Its node must still leave when it is told to, so a node that cannot be filed
 * under its key is filed under itself, where no lookup finds it.
 */
final class Spill<K, N extends Node<K>> implements Iterable<N> {
  private final Keys<K> keys;
  private volatile Map<Object, N> nodes = new ConcurrentHashMap<>();

  Spill(Keys<K> keys) {
    this.keys = keys;
  }

  @Nullable N find(K key, int hash) {
    return nodes.get(new KeyBox(keys, key, hash));
  }

  void add(N node) {
    file(node, nodes);
  }

  void replace(N old, N replacement) {
    if (!nodes.replace(box(old), old, replacement)) {
      remove(old);
      add(replacement);
    }
  }

  void remove(N node) {
    if (nodes.remove(node) == null && !nodes.remove(box(node), node)) {
      Map<Object, N> refiled = new ConcurrentHashMap<>();
      for (N other : nodes.values()) {
        if (other != node) {
          file(other, refiled);
        }
      }
      nodes = refiled;
    }
  }

  boolean isEmpty() {
    return nodes.isEmpty();
  }

  @Override
  public Iterator<N> iterator() {
    return nodes.values().iterator();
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
