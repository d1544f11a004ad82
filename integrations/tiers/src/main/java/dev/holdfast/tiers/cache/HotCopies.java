package dev.holdfast.tiers.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.near.Copy;
import dev.holdfast.jcache.near.NearCache;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.TierClock;
import org.jspecify.annotations.Nullable;

/** The {@link NearCache} of a tier. It hears from the tier, by code, under an index's lock. */
final class HotCopies<K, V> {
  /** As many as the tier counts, after the one that made the copy. */
  private static final int HITS_TO_REPORT = 2;

  private static final int NEARLY_FULL = 16;

  /** One read in so many fits {@link #readLately} to the number of copies. */
  private static final int LOOKS_AT_SIZE = 64;

  final NearCache<K, V, Hot<V>> cache;

  private final TierClock clock;

  /** False until somebody gives the heap a bound. */
  private volatile boolean kept;

  /** The codes of entries that were read and got no copy. Races only forget some. */
  private int[] readLately = {};

  static final class Hot<V> extends Copy<V> {
    private final TierClock clock;
    private volatile @Nullable Place place;
    volatile long deadline;

    /** A race costs one report too many. */
    private int reported;

    private Hot(int code, TierClock clock) {
      super(code);
      this.clock = clock;
    }

    /** Says which record the copy is of. Its deadline follows that record's from here on. */
    void tie(Place of, long until) {
      deadline = until;
      place = of;
    }

    Place place() {
      return requireNonNull(place);
    }

    /**
     * Returns whether the tier should hear of this hit, lest it take the hottest entries for cold.
     */
    boolean shouldReportHit() {
      return reported < HITS_TO_REPORT && ++reported > 0;
    }

    @Override
    protected boolean isFresh() {
      return clock.isAhead(deadline);
    }
  }

  HotCopies(Parts<K, V> parts, TierClock clock) {
    this.cache = new NearCache<>(parts, parts.bound());
    this.clock = clock;
    this.kept = !parts.configuration.isUnboundedByDefault() || parts.sharedBudget != null;
  }

  /** Returns the key's copy, which may be dead or have expired. */
  @Nullable Hot<V> get(K key) {
    return kept ? cache.get(key) : null;
  }

  /** Returns the value of the record in that place if the heap has it, leaving no trace. */
  @Nullable V valueAt(Place place) {
    Hot<V> copy = kept ? cache.named(place.code()) : null;
    return copy != null && place.equals(copy.place) ? copy.value() : null;
  }

  /**
   * See {@link NearCache#reserve}; returns null if that fails, or the entry is not worth a copy.
   *
   * @param hadCopy whether the key has a dead or expired one
   */
  @Nullable Hot<V> reserve(int code, boolean hadCopy) {
    Hot<V> blank =
        kept && (hadCopy || hasRoom() || wasReadLately(code)) ? new Hot<>(code, clock) : null;
    return blank != null && cache.reserve(blank) ? blank : null;
  }

  private boolean hasRoom() {
    long bound = cache.maxSize();
    return bound == 0 || cache.weight() < bound - bound / NEARLY_FULL;
  }

  /**
   * Making and evicting a copy costs more than a read of the tier, so one read does not earn it.
   */
  private boolean wasReadLately(int code) {
    int[] codes = readLately;
    if (codes.length == 0 || code % LOOKS_AT_SIZE == 0) {
      int suited = Integer.highestOneBit((int) Math.min(1 << 28, 2 * cache.size() + 8));
      codes = suited > codes.length || suited < codes.length / 2 ? new int[suited] : codes;
      readLately = codes;
    }
    int place = code & (codes.length - 1);
    boolean seen = codes[place] == code;
    codes[place] = code;
    return seen;
  }

  void changed(int code) {
    if (kept) {
      cache.invalidate(code);
    }
  }

  void renewed(Place place, long deadline) {
    Hot<V> copy = kept ? cache.named(place.code()) : null;
    Place tied = copy == null ? null : copy.place; // Read once, since a reader may be tying it.
    if (copy != null && place.equals(tied)) {
      copy.deadline = deadline;
    } else if (copy != null && tied == null) {
      cache.invalidate(place.code());
    }
  }

  void resize(long maxSize) {
    cache.resize(maxSize);
    kept = true;
  }
}
