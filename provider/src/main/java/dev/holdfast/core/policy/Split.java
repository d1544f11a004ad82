package dev.holdfast.core.policy;

/**
 * How much of a segment protected may hold, from nearly all of it to none, where the policy is LRU.
 * The policy nudges it as evicted keys return. Three further signs say that small steps will not
 * do, and move it towards LRU:
 *
 * <ul>
 *   <li><em>Puts that no miss asked for are becoming commoner.</em> They may be tokens, which must
 *       have room before the first is read. A steady rate of them says nothing, so protected wins
 *       its room back from a stream that nobody reads.
 *   <li><em>Evicted keys are missed, and not put back.</em> They are lost for good.
 *   <li><em>LRU would have hit more.</em>
 * </ul>
 *
 * <p>Readers add to the counts without a lock, and seldom; a lost update costs nothing. Each
 * insertion settles them, under the segment lock. Steps are in entries like the one inserted.
 */
final class Split {
  private static final double MAX_PROTECTED = 0.995;

  /** More than 1, so that room is made faster than such puts fill it. */
  private static final double UNASKED_STEP = 3;

  private static final int LOSS_STEP = 24;

  /** How many misses may await their puts, as in a batch, without counting as losses. */
  private static final int MAX_AWAITED = 64;

  /** The lead over LRU that is remembered, in hits for each entry of the capacity. */
  private static final double MAX_LEAD = 0.25;

  /** Left to fade further, a share would end among the subnormal numbers, which are slow. */
  private static final double NEGLIGIBLE = 1e-30;

  private double protectedShare = MAX_PROTECTED;

  /** The share of puts that were unasked, over the last turnover or so. */
  private double usualUnasked;

  private double lead = MAX_LEAD;

  private int hitsOverLru;

  private int losses;

  double protectedShare() {
    return protectedShare;
  }

  /** Takes a share of the capacity from protected, or gives it if negative. */
  void favourProbation(double share) {
    protectedShare = clamp(protectedShare - share, MAX_PROTECTED);
  }

  void noteHitThatLruMisses() {
    hitsOverLru++;
  }

  void noteMissThatLruHits() {
    hitsOverLru--;
  }

  /** Notes a miss of an evicted key. */
  void noteLoss() {
    losses++;
  }

  /** Notes that an evicted key is back. */
  void noteRecovery() {
    losses--;
  }

  /** Acts on an insertion of that share of the capacity, and on what was noted since the last. */
  void settle(boolean asked, double share) {
    double surprise = ((asked ? 0 : 1) - usualUnasked) * share;
    usualUnasked = usualUnasked + surprise < NEGLIGIBLE ? 0 : usualUnasked + surprise;

    double lost = Math.max(0, losses) * share;
    losses = Math.max(-MAX_AWAITED, Math.min(0, losses));

    double balance = lead + hitsOverLru * share;
    hitsOverLru = 0;
    lead = clamp(balance, MAX_LEAD);

    favourProbation(UNASKED_STEP * surprise + LOSS_STEP * lost + (balance < 0 ? -balance : 0));
  }

  /** {@link Math#min} and {@link Math#max} take several times as long, for the sake of NaN. */
  private static double clamp(double value, double most) {
    return value < 0 ? 0 : value > most ? most : value;
  }
}
