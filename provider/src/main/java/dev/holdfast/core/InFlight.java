package dev.holdfast.core;

import dev.holdfast.core.table.Keys;
import dev.holdfast.core.table.Node;
import dev.holdfast.core.table.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;

/** The claims and loads of one segment, at most one of each for a key. Guarded by its lock. */
final class InFlight<K, V> {
  final Table<K, Claim<K, V>> claims;
  final Table<K, Load<K, V>> loads;

  /** Loads that nobody can join any more, kept so that closing can fail their waiters. */
  final Set<Load<K, V>> overtaken = new HashSet<>();

  /** Takes the number of top bits in which the segment's hashes agree. */
  InFlight(Keys<K> keys, int sharedBits) {
    this.claims = new Table<>(keys, sharedBits);
    this.loads = new Table<>(keys, sharedBits);
  }

  /** Adds a claim, with no holder yet, on the node's key. */
  Claim<K, V> newClaim(Node<K> node) {
    return newClaim(node.key, node.hash);
  }

  Claim<K, V> newClaim(K key, int hash) {
    Claim<K, V> claim = new Claim<>(key, hash);
    claims.add(claim);
    return claim;
  }

  /** Keeps anybody from joining the load, and the load from being stored by any later claim. */
  void overtake(Load<K, V> load) {
    if (!load.overtaken) {
      overtaken.add(load);
      loads.remove(load);
      load.overtaken = true;
    }
  }

  /** Forgets a load that has ended. */
  void remove(Load<K, V> load) {
    if (load.overtaken) {
      overtaken.remove(load);
    } else {
      loads.remove(load);
      load.overtaken = true;
    }
  }

  /** Overtakes the key's load, and its claim, which may be about to store one. */
  void overtake(K key, int hash) {
    Load<K, V> load = loads.find(key, hash);
    if (load != null) {
      overtake(load);
    }
    Claim<K, V> claim = claims.find(key, hash);
    if (claim != null) {
      claim.overtaken = true;
    }
  }

  void overtakeAll() {
    List<Load<K, V>> all = new ArrayList<>();
    loads.forEach(all::add);
    all.forEach(this::overtake);
    claims.forEach(claim -> claim.overtaken = true);
  }

  void moveTo(IntFunction<InFlight<K, V>> byHash) {
    claims.forEach(claim -> byHash.apply(claim.hash).claims.add(claim));
    loads.forEach(load -> byHash.apply(load.hash).loads.add(load));
    overtaken.forEach(load -> byHash.apply(load.hash).overtaken.add(load));
  }
}
