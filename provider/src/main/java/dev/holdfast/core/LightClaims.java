package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Tables;
import org.jspecify.annotations.Nullable;

/**
 * Claims a present key without the segment lock, for as long as nobody else takes an interest in
 * it.
 *
 * <p>A thread becomes the entry's only pinner, which keeps out other light claims and overwrites,
 * and posts its {@link Claim} on the {@link ClaimBoard}. Whoever then {@linkplain Segment#claimOn
 * asks for the key's claim} under the lock takes it down and <em>files</em> it with the segment's,
 * after which it is like any other.
 *
 * <p>The claimant posts and then looks at the lock; others lock and then look at the board. So once
 * the claimant has seen the lock free, all who come later will find its claim, and it can see what
 * those before it did: it backs out if they left a claim in the segment, or retired the entry.
 */
final class LightClaims<K, V> {
  /** How often to look again at what is usually held for well under a microsecond. */
  private static final int SPINS = 32;

  private final Tables<K, Entry<K, V>> tables;
  private final ClaimBoard<K, V> board;
  private final Segments<K, V> segments;
  private final Pins<K, V> pins;

  LightClaims(Segment.Shared<K, V> shared, Segments<K, V> segments, Pins<K, V> pins) {
    this.tables = shared.tables();
    this.board = shared.board();
    this.segments = segments;
    this.pins = pins;
  }

  /** Returns null if the key has to be claimed under the lock. Backing out may run hooks. */
  @Nullable Claim<K, V> tryClaim(K key, int hash) {
    Entry<K, V> found = tables.find(key, hash);
    if (found == null || !segments.of(hash).hasNoClaims()) {
      return null;
    }
    Claim<K, V> claim = new Claim<>(key, hash);
    claim.setHolder(Thread.currentThread());
    claim.found = found;
    if (!pinAlone(found)) {
      return null;
    }
    // One that has been filed meanwhile has been accepted as the key's claim, and so it is.
    if (board.post(claim) && (isUndisputed(found) || !board.takeDown(claim))) {
      return claim;
    }
    pins.drop(found);
    return null;
  }

  private static boolean pinAlone(Entry<?, ?> entry) {
    for (int spin = 0; !entry.tryPinAlone(); spin++) {
      if (spin == SPINS || !entry.hasOnePinAtMost()) {
        return false;
      }
      Thread.onSpinWait();
    }
    return true;
  }

  private boolean isUndisputed(Entry<K, V> found) {
    Segment<K, V> segment = segments.of(found.hash);
    for (int spin = 0; !segment.lock.isFreeAndCurrent(); spin++) {
      if (spin == SPINS) {
        return false;
      }
      Thread.onSpinWait();
    }
    return segment.hasNoClaims() && !found.isRetired();
  }

  /** Gives up a claim and returns true, unless it has been filed or leaves an entry to reclaim. */
  boolean tryUnclaim(Claim<K, V> claim) {
    return claim.found != null && !claim.found.hasLapsed() && board.takeDown(claim);
  }
}
