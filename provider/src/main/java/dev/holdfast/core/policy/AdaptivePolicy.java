package dev.holdfast.core.policy;

import static dev.holdfast.core.policy.Notes.chances;
import static dev.holdfast.core.policy.Notes.uses;
import static dev.holdfast.core.policy.Ticks.PERIODS_PER_TURNOVER;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The default policy: LRU, beside a protected queue that keeps popular entries for longer.
 *
 * <p>A hit only marks its entry, at most once a {@linkplain Ticks tick}, and the evicting writer
 * does the moving. The first hit in a later period is a <em>use</em>, so a burst of requests counts
 * once. Each use earns a <em>chance</em>, which an entry spends to enter protected or to go round
 * it again. What protected has no room for is {@link Demoted}, and the victim is the least recent
 * of those and of probation. When the {@link Split} gives protected nothing, that is LRU.
 *
 * <p>A new entry joins probation, unless the {@link History} shows that its key is warmer than
 * protected's oldest entry, the <em>rival</em>. In a loop or a scan every returning key has been
 * idle for longer than every resident, so the residents stay.
 */
public final class AdaptivePolicy<K, V> implements Policy<K, V> {
  private static final int PROBATION = 1;
  private static final int PROTECTED = 2;
  private static final int FIRST_DEMOTED = 3;

  /** How far one of the latest victims moves the split by returning, in multiples of its weight. */
  private static final double STEP = 2;

  /** The step towards probation when the rival has never been used. */
  private static final double LONG_STEP = 8;

  /** The step towards protected for a key that only a longer stay than the rival's would keep. */
  private static final double SHORT_STEP = 1.0 / 16;

  /** The least gap in protected, as a share of the capacity, that a full segment fills unearned. */
  private static final double WIDE_GAP = 1.0 / 16;

  private final Ticks ticks = new Ticks();
  private final Split split = new Split();
  private final EntryQueue<K, V> probation = new EntryQueue<>(PROBATION);
  private final EntryQueue<K, V> protectedQueue = new EntryQueue<>(PROTECTED);

  /** Both are null until they are needed, which is not before the first eviction. */
  private @Nullable Demoted<K, V> demoted;

  private @Nullable History history;

  /** A bit for each key that was missed and is not put yet. Keys share bits, and threads race. */
  private long awaited;

  /** Both as of the last insertion, since a miss has no lock to look at the queue with. */
  private int rivalAge;

  private boolean rivalInUse;

  @Override
  public int hotMark() {
    return ticks.hitMark();
  }

  /**
   * Notes a hit or an update from the {@link #hotMark} alone, so that a reader stays off the memory
   * that writers change. Returns false if it is one of the few that the policy has to hear of.
   */
  public static boolean tryHit(Entry<?, ?> entry, int mark) {
    if (entry.last == mark) {
      return true;
    }
    if (mark == NO_MARK || Ticks.age(entry, mark) >= PERIODS_PER_TURNOVER) {
      return false;
    }
    mark(entry, mark);
    return true;
  }

  @Override
  public void onHit(Entry<K, V> entry) {
    short mark = ticks.hitMark();
    if (!tryHit(entry, mark)) {
      mark(entry, mark);
      split.noteHitThatLruMisses();
    }
  }

  private static void mark(Entry<?, ?> entry, int mark) {
    if (Ticks.age(entry, mark) > 0) {
      Notes.count(entry, uses(entry) + 1, chances(entry) + 1);
    }
    entry.last = (short) mark;
  }

  @Override
  public void onMiss(int hash) {
    if ((awaited & bitOf(hash)) != 0) {
      return; // A second look, or a flood of misses that no put follows; a sample of those will do.
    }
    awaited |= bitOf(hash);
    History past = history;
    int record = past == null ? History.ABSENT : past.find(hash);
    if (record != History.ABSENT) {
      if (wasEvictedEarly(record)) {
        split.noteLoss();
      }
      compareWithLru(record);
    }
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    double share = (double) entry.weight() / (double) capacity;
    if ((awaited & bitOf(entry.hash)) != 0) {
      awaited &= ~bitOf(entry.hash);
      Notes.setAsked(entry);
    }
    boolean warmer = history != null && returnsWarmer(history, entry, share);
    split.settle(Notes.wasAsked(entry), share);
    ticks.advance(share);
    entry.last = ticks.insertionMark();
    // Once evictions begin, small gaps are left to those who earn them. A heavy newcomer opens
    // one each time, and filling it at once would turn protected into a plain queue.
    double gapToLeave = history == null ? 0 : WIDE_GAP * (double) capacity;
    if (warmer || (double) entry.weight() <= protectedRoom(capacity) - gapToLeave) {
      Notes.setProtected(entry);
      protectedQueue.add(entry);
    } else {
      probation.add(entry);
    }
  }

  /** Learns from the key's history, and returns whether it outranks the rival. */
  private boolean returnsWarmer(History history, Entry<K, V> entry, double share) {
    int record = history.take(entry.hash);
    if (record != History.ABSENT) {
      noteReturn(record, Notes.wasAsked(entry));
    }
    Entry<K, V> rival = nextRival();
    if (record == History.ABSENT) {
      return false;
    }
    split.favourProbation(step(history, record, rival) * share);
    Notes.count(entry, History.uses(record) + 1, 0);
    return rival == null
        || coldness(age(record), History.uses(record), entry)
            < coldness(rivalAge, uses(rival), rival);
  }

  private void noteReturn(int record, boolean asked) {
    if (!asked) {
      compareWithLru(record); // What was meant as an update has missed it unannounced.
    } else if (wasEvictedEarly(record)) {
      split.noteRecovery();
    }
  }

  /** One step for each insertion keeps a cold entry at the front, to compare with. */
  private @Nullable Entry<K, V> nextRival() {
    Entry<K, V> rival = protectedQueue.oldest();
    if (rival != null && chances(rival) > 0) {
      spare(rival);
      rival = protectedQueue.oldest();
    }
    rivalAge = rival == null ? 0 : ticks.age(rival);
    rivalInUse = rival != null && chances(rival) > 0;
    return rival;
  }

  /** Estimates the weight times the wait that an entry's next hit will cost. */
  private static double coldness(int age, int uses, Entry<?, ?> entry) {
    return (double) entry.weight() * age / (uses + 1);
  }

  /** Returns the step towards probation that a returning key calls for. */
  private double step(History history, int record, @Nullable Entry<K, V> rival) {
    // Growth costs the rival its place. In a loop just too long to fit, it is needed sooner.
    boolean beatsRival = age(record) < rivalAge;
    if (!history.isRecent(record)) {
      return beatsRival ? 0 : -SHORT_STEP;
    }
    if (History.wasProtected(record)) {
      return -STEP;
    }
    if (rival == null) {
      return STEP;
    }
    if (!beatsRival) {
      return 0;
    }
    return uses(rival) == 0 ? LONG_STEP : STEP;
  }

  /** Where many entries are removed, LRU keeps the rest for longer than one turnover. */
  private boolean wasEvictedEarly(int record) {
    return age(record) < 2 * PERIODS_PER_TURNOVER;
  }

  /**
   * In a loop, which LRU misses however few insertions it takes, the rival is in use or as old as
   * the key.
   */
  private void compareWithLru(int record) {
    int age = age(record);
    if (age < PERIODS_PER_TURNOVER && !rivalInUse && Math.abs(age - rivalAge) > 1) {
      split.noteMissThatLruHits();
    }
  }

  /** Readers cannot keep this going: an entry earns no more chances while the clock stands. */
  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    while (true) {
      Entry<K, V> rival = protectedQueue.oldest();
      Entry<K, V> oldest = rival != null && protectedRoom(capacity) < 0 ? null : leastRecent();
      if (oldest == null) {
        if (rival == null) {
          return null;
        } else if (chances(rival) > 0) {
          spare(rival);
        } else {
          demote(rival);
        }
      } else if (chances(oldest) > 0) {
        protectedQueue.takeFrom(queueOf(oldest), oldest);
        Notes.count(oldest, uses(oldest), 0);
        Notes.setProtected(oldest);
      } else if (probation.holds(oldest) && !Ticks.isUntouched(oldest)) {
        demote(oldest); // A burst earns no chance, but it does make the entry more recent.
      } else {
        return oldest;
      }
    }
  }

  /** Returns the least recent unprotected entry, or one that a hit has put out of order. */
  private @Nullable Entry<K, V> leastRecent() {
    Entry<K, V> first = probation.oldest();
    if (demoted == null || (first != null && !Ticks.isUntouched(first))) {
      return first;
    }
    if (first == null) {
      return demoted.oldestUpTo(ticks.now());
    }
    // Probation can be shorter than a tick, and a hot entry needs a whole one to be marked again.
    int cooled = ticks.now() - 2;
    Entry<K, V> older = demoted.oldestUpTo(ticks.of(first) - cooled < 0 ? ticks.of(first) : cooled);
    return older == null ? first : older;
  }

  @Override
  public void onEviction(Entry<K, V> victim) {
    if (history == null || (history.isDueForReview() && !history.suits(size()))) {
      history = new History(size());
    }
    history.add(victim, ticks.period(), ticks.age(victim));
  }

  @Override
  public void shrink() {
    Policy.super.shrink();

    if (history != null && !history.suits(size())) {
      history = new History(size());
    }
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    if (probation.holds(entry)) {
      return probation;
    }
    return protectedQueue.holds(entry) ? protectedQueue : demoted().queueOf(entry);
  }

  @Override
  public List<EntryQueue<K, V>> queues() {
    List<EntryQueue<K, V>> queues = new ArrayList<>(List.of(protectedQueue));
    queues.addAll(demoted().queues());
    queues.add(probation);
    return queues;
  }

  private void spare(Entry<K, V> entry) {
    Notes.count(entry, uses(entry), Math.max(0, chances(entry) - 1));
    protectedQueue.requeue(entry);
  }

  private void demote(Entry<K, V> entry) {
    demoted().takeFrom(queueOf(entry), entry);
  }

  private Demoted<K, V> demoted() {
    if (demoted == null) {
      demoted = new Demoted<>(ticks, FIRST_DEMOTED);
    }
    return demoted;
  }

  private double protectedRoom(long capacity) {
    return (double) capacity * split.protectedShare() - (double) protectedQueue.weight();
  }

  private int size() {
    return probation.size() + protectedQueue.size() + (demoted == null ? 0 : demoted.size());
  }

  private int age(int record) {
    return History.age(record, ticks.period());
  }

  /** The hash's top bits are the same throughout a segment, and its lowest are poorly mixed. */
  private static long bitOf(int hash) {
    return 1L << (hash >>> 20);
  }
}
