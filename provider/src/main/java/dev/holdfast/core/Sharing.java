package dev.holdfast.core;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * One round of moving a {@link SharedBudget}'s shares, from the caches where a byte is worth the
 * fewest hits to those where it would gain the most (Cidon and others, "Memshare", USENIX ATC
 * 2017). A scan would gain nothing, and an idle cache would lose nothing.
 */
final class Sharing {
  /** How much of what is known of a cache is kept from round to round. */
  private static final double MEMORY = 0.98;

  /**
   * Hits are remembered for at least this many reads for each entry in the budget, so that a few
   * requests for large values do not outweigh all that came before.
   */
  private static final int READS_REMEMBERED = 4;

  /**
   * A cache is idle once the others have had two calls for each entry, or for this many, and it no
   * read.
   */
  private static final int FEWEST_ENTRIES = 4096;

  /** The part of a share that moves, times the logarithm of how much more it is worth elsewhere. */
  private static final double STEP = 0.02;

  private static final double LONGEST_STEP = 0.2;

  /** A cache that has all that it needs would lose much, but should not bid by that. */
  private static final double MOST_BID_PER_GAIN = 4;

  /**
   * What a byte is worth to a cache with less than an equal share, whatever it has hit. So one that
   * is filled before it is read gets room, but only from those that have long earned nothing.
   */
  private static final double ON_TRUST = 1e-12;

  /** Together, the least shares are this small a part of the budget. */
  private static final int LEAST_PART = 32;

  /** One cache in this round. Worths are in hits for each byte. */
  private static final class Stake {
    final Member member;
    final long least;
    final double worth;
    final double bid;
    long share;

    /** What it has given or taken so far. */
    long moved;

    /** A cache keeps room for its largest recent entry, and none that it has long left unused. */
    Stake(Member member, Forecast.Slopes slopes, double memory, long leastOfAny, long equal) {
      long inserted = member.budget.takeHeaviest();
      member.loss = fade(member.loss, memory) + slopes.loss();
      member.gain = fade(member.gain, memory) + slopes.gain();
      member.farGain = fade(member.farGain, memory) + slopes.farGain();
      member.peak = Math.max(fade(member.peak, MEMORY), (double) member.budget.weight());
      member.heaviest = Math.max(fade(member.heaviest, MEMORY), (double) inserted);

      this.member = member;
      this.least = Math.max(leastOfAny, (long) member.heaviest);
      this.share =
          Math.max(least, Math.min(member.share(), (long) (member.peak * (1 + LONGEST_STEP))));
      double gain = Math.max(member.gain, member.farGain);
      double trust = share < equal ? ON_TRUST : 0;
      this.worth = Math.max(trust, (member.loss + gain) / 2);
      this.bid = Math.max(inserted > 0 ? trust : 0, Math.min(worth, MOST_BID_PER_GAIN * gain));
    }

    long room(double step) {
      return (long) (step * (double) share) - moved;
    }
  }

  private Sharing() {}

  static long leastShare(long total, int members) {
    return Math.max(1, total / LEAST_PART / members);
  }

  /** Left to fade further, a number would end among the subnormal ones, which are slow. */
  private static double fade(double value, double memory) {
    return Math.abs(value) < 1e-30 ? 0 : value * memory;
  }

  static void revise(List<Member> members, long total) {
    long inUse = members.stream().filter(member -> member.budget.weight() > 0).count();
    List<Forecast.Slopes> slopes =
        members.stream().map(member -> member.forecast.takeSlopes()).toList();
    double reads = slopes.stream().mapToDouble(Forecast.Slopes::reads).sum();
    double entries = 1 + members.stream().mapToDouble(Member::entries).sum();
    double memory = Math.max(MEMORY, 1 - reads / (READS_REMEMBERED * entries));
    List<Stake> takers = new ArrayList<>();
    double calls = reads > 0 ? reads : entries / SharedBudget.ROUNDS; // Or the insertions.
    for (int i = 0; i < members.size(); i++) {
      Member member = members.get(i);
      member.callsSinceRead = slopes.get(i).reads() > 0 ? 0 : member.callsSinceRead + calls;
      boolean idle = member.callsSinceRead > 2 * Math.max(entries, FEWEST_ENTRIES);
      takers.add(
          new Stake(
              member,
              slopes.get(i),
              idle ? 0 : memory,
              leastShare(total, members.size()),
              total / Math.max(1, inUse)));
    }
    List<Stake> givers =
        takers.stream().sorted(Comparator.comparingDouble(stake -> stake.worth)).toList();
    takers.sort(Comparator.comparingDouble(stake -> -stake.bid));
    addUpTo(total, takers, givers);
    trade(takers, givers);
    takers.forEach(stake -> stake.member.setShare(stake.share));
  }

  /** What belongs to nobody goes to whoever has filled it, and then to whoever would gain by it. */
  private static void addUpTo(long total, List<Stake> takers, List<Stake> givers) {
    long free = total - takers.stream().mapToLong(stake -> stake.share).sum();
    for (Stake giver : givers) {
      long given = within(giver.share - giver.least, -free);
      giver.share -= given;
      free += given;
    }
    for (Stake taker : takers) {
      long taken = within(taker.member.budget.weight() - taker.share, free);
      taker.share += taken;
      free -= taken;
    }
    for (Stake taker : takers) {
      long taken = taker.bid > 0 ? within(taker.room(LONGEST_STEP), free) : 0;
      taker.share += taken;
      taker.moved += taken;
      free -= taken;
    }
  }

  /** Pairs the highest bids with the least worth, for as long as the bid is the greater. */
  private static void trade(List<Stake> takers, List<Stake> givers) {
    int nextTaker = 0;
    int nextGiver = 0;
    while (nextTaker < takers.size() && nextGiver < givers.size()) {
      Stake taker = takers.get(nextTaker);
      Stake giver = givers.get(nextGiver);
      if (taker.bid <= giver.worth) {
        return;
      }
      double step = Math.min(LONGEST_STEP, STEP * Math.log(taker.bid / giver.worth));
      long wanted = taker.room(step);
      long offered = Math.min(giver.room(step), giver.share - giver.least);
      long amount = within(wanted, offered);
      taker.share += amount;
      giver.share -= amount;
      taker.moved += amount;
      giver.moved += amount;
      if (wanted <= offered) {
        nextTaker++;
      } else {
        nextGiver++;
      }
    }
  }

  private static long within(long amount, long most) {
    return Math.max(0, Math.min(amount, most));
  }
}
