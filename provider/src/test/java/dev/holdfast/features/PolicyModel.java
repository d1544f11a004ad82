package dev.holdfast.features;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The policies of one segment, written the slow and plain way on lists of keys, oldest first. Every
 * entry weighs 1.
 */
abstract class PolicyModel {
  final int capacity;
  final List<Integer> queue = new ArrayList<>();

  PolicyModel(int capacity) {
    this.capacity = capacity;
  }

  abstract void hit(Integer key);

  abstract void update(Integer key);

  abstract void makeRoom();

  Set<Integer> keys() {
    return new HashSet<>(queue);
  }

  void remove(Integer key) {
    queue.remove(key);
  }

  final void get(Integer key) {
    if (keys().contains(key)) {
      hit(key);
    }
  }

  final void put(Integer key) {
    if (keys().contains(key)) {
      update(key);
      return;
    }
    if (keys().size() == capacity) {
      makeRoom();
    }
    queue.add(key);
  }

  static final class Lru extends PolicyModel {
    private final Map<Integer, Integer> gets = new HashMap<>();
    private final int getsPerPromote;
    private final double shrinkRatio;

    Lru(int capacity, int getsPerPromote, double shrinkRatio) {
      super(capacity);
      this.getsPerPromote = getsPerPromote;
      this.shrinkRatio = shrinkRatio;
    }

    @Override
    void hit(Integer key) {
      if (gets.merge(key, 1, Integer::sum) == getsPerPromote) {
        update(key);
      }
    }

    @Override
    void update(Integer key) {
      remove(key);
      queue.add(key);
    }

    @Override
    void remove(Integer key) {
      super.remove(key);
      gets.remove(key);
    }

    @Override
    void makeRoom() {
      int victims = Math.max(1, (int) (capacity * shrinkRatio));
      List.copyOf(queue.subList(0, victims)).forEach(this::remove);
    }
  }

  /** The inherited queue is probation. */
  static final class Slru extends PolicyModel {
    private final List<Integer> protectedKeys = new ArrayList<>();
    private final long protectedShare;

    Slru(int capacity, double probationRatio) {
      super(capacity);
      this.protectedShare = Math.round(capacity * (1 - probationRatio));
    }

    @Override
    Set<Integer> keys() {
      Set<Integer> keys = super.keys();
      keys.addAll(protectedKeys);
      return keys;
    }

    @Override
    void hit(Integer key) {
      remove(key);
      protectedKeys.add(key);
      if (protectedKeys.size() > protectedShare) {
        queue.add(protectedKeys.remove(0));
      }
    }

    @Override
    void update(Integer key) {}

    @Override
    void remove(Integer key) {
      super.remove(key);
      protectedKeys.remove(key);
    }

    @Override
    void makeRoom() {
      remove((queue.isEmpty() ? protectedKeys : queue).get(0));
    }
  }

  /** Without ageing, so it holds until there have been ten evictions for every entry. */
  static final class Lfu extends PolicyModel {
    private static final int GROUP = 8;
    private static final int MAX_USES = 127;

    private final Map<Integer, Integer> uses = new HashMap<>();

    Lfu(int capacity) {
      super(capacity);
    }

    @Override
    void hit(Integer key) {
      uses.put(key, Math.min(MAX_USES, uses.getOrDefault(key, 0) + 1));
    }

    @Override
    void update(Integer key) {
      hit(key);
    }

    @Override
    void remove(Integer key) {
      super.remove(key);
      uses.remove(key);
    }

    @Override
    void makeRoom() {
      List<Integer> group = List.copyOf(queue.subList(0, Math.min(GROUP, capacity)));
      Collections.rotate(queue, -group.size());
      remove(Collections.min(group, Comparator.comparing(key -> uses.getOrDefault(key, 0))));
    }
  }

  static final class Purge extends PolicyModel {
    Purge(int capacity) {
      super(capacity);
    }

    @Override
    void hit(Integer key) {}

    @Override
    void update(Integer key) {}

    @Override
    void makeRoom() {
      queue.clear();
    }
  }
}
