package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.runtime.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where {@link LightClaims} are posted. Threads are spread over its places by id, and each place
 * has a cache line of its own, so posting touches nothing that another thread writes.
 */
final class ClaimBoard<K, V> {
  private static final VarHandle BOARD =
      Fields.handle(MethodHandles.lookup(), "board", Claim[].class);
  private static final VarHandle CLAIMS = MethodHandles.arrayElementVarHandle(Claim[].class);

  private static final int PLACES =
      Integer.highestOneBit(Math.min(64, 4 * Runtime.getRuntime().availableProcessors()));
  private static final int SPACING = 16;

  /** Null until a claim is first posted. */
  private volatile @Nullable Claim<K, V> @Nullable [] board;

  /** Returns false if another claim is in this thread's place. */
  boolean post(Claim<K, V> claim) {
    if (board == null) {
      BOARD.compareAndSet(this, null, new Claim<?, ?>[(PLACES + 1) * SPACING]);
    }
    claim.place = ((int) Thread.currentThread().getId() & (PLACES - 1)) + 1;
    return CLAIMS.compareAndSet(board, claim.place * SPACING, (Claim<K, V>) null, claim);
  }

  /** Returns false if the claim is not on the board. Of several callers, only one gets true. */
  boolean takeDown(Claim<K, V> claim) {
    return claim.place != 0
        && CLAIMS.compareAndSet(board, claim.place * SPACING, claim, (Claim<K, V>) null);
  }

  boolean isInUse() {
    return board != null;
  }

  /** Under the entry's segment's lock, files and returns the light claim on it, if there is one. */
  @Nullable Claim<K, V> fileFor(@Nullable Entry<K, V> entry, Segment<K, V> segment) {
    Claim<K, V> claim =
        entry == null || entry.pins() == 0 || entry.isRetired() ? null : postedFor(entry);
    return claim != null && file(claim, segment) ? claim : null;
  }

  /**
   * Moves a claim to its locked segment; returns false if it is not here. If this throws, it stays.
   */
  boolean file(Claim<K, V> claim, Segment<K, V> segment) {
    if (claim.place == 0 || at(claim.place) != claim) {
      return false;
    }
    segment.inFlight().claims.add(claim);
    if (takeDown(claim)) {
      return true;
    }
    segment.inFlight().claims.remove(claim);
    return false;
  }

  /** Returns the claim that has found this entry, if there is one. */
  @Nullable Claim<K, V> postedFor(Entry<K, V> entry) {
    for (int place = 1; isInUse() && place <= PLACES; place++) {
      Claim<K, V> claim = at(place);
      if (claim != null && claim.found == entry) {
        return claim;
      }
    }
    return null;
  }

  /** Passes on the entry that each posted claim has found. */
  void forEachFound(Consumer<Entry<K, V>> action) {
    for (int place = 1; isInUse() && place <= PLACES; place++) {
      Claim<K, V> claim = at(place);
      Entry<K, V> found = claim == null ? null : claim.found;
      if (found != null) {
        action.accept(found);
      }
    }
  }

  @SuppressWarnings("unchecked") // The array holds nothing else.
  private @Nullable Claim<K, V> at(int place) {
    return (Claim<K, V>) CLAIMS.getVolatile(board, place * SPACING);
  }
}
