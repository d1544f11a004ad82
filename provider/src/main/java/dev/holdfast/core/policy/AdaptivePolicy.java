package dev.holdfast.core.policy;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The default policy: a segmented LRU with lazy promotion and a history of evicted keys.
 *
 * <p>Time is a logical clock that insertions drive. A hit only marks its entry, at most once a
 * tick, and the evicting writer does the moving. The first hit in a later tick is a <em>use</em>,
 * so a burst of requests counts once. Each use earns a <em>chance</em>, which an entry spends to
 * leave probation for protected, or to go round protected again.
 *
 * <p>A new entry joins probation, unless the history shows that its key is warmer than protected's
 * oldest entry. In a loop or a scan every returning key has been idle for longer than every
 * resident, so the residents stay. The history also moves the split between the queues, towards the
 * one whose latest victims are being asked for again.
 *
 * <p>{@link Entry#hits} holds the uses above the chances. {@link Entry#last} is a tick, and ticks
 * are even: the low bit says that the entry has not been hit since it joined the end of probation.
 */
public final class AdaptivePolicy<K, V> implements Policy<K, V> {
  private static final int TICK = 2;
  private static final int UNTOUCHED = 1;

  private static final int CHANCE_BITS = 2;
  private static final int MAX_CHANCES = (1 << CHANCE_BITS) - 1;

  private static final double MIN_PROBATION = 0.01;
  private static final double MAX_PROBATION = 0.9;

  /** How far a returning victim moves the split, in multiples of its weight. */
  private static final int STEP = 2;

  /** The step towards probation when protected's oldest entry has never been used. */
  private static final int LONG_STEP = 8;

  private final EntryQueue<K, V> probation = new EntryQueue<>(1);
  private final EntryQueue<K, V> protectedQueue = new EntryQueue<>(2);

  /** Null until the first eviction. */
  private @Nullable History history;

  private double probationRatio = MIN_PROBATION;
  private long weightThisTick;

  /** Read by hits without the lock; a stale value only delays a mark. */
  private short tick;

  @Override
  public int hotMark() {
    return tick;
  }

  @Override
  public void onHit(Entry<K, V> entry) {
    short now = tick;
    short last = entry.last;
    if (last != now) {
      entry.last = now;
      if (last != (now | UNTOUCHED)) {
        note(entry, uses(entry) + 1, Math.min(chances(entry) + 1, MAX_CHANCES));
      }
    }
  }

  @Override
  public void add(Entry<K, V> entry, long capacity) {
    long weightOfTick = capacity / History.TICKS_PER_CAPACITY;
    if (entry.weight() >= weightOfTick - weightThisTick) {
      weightThisTick = 0;
      tick = (short) (tick + TICK);
    } else {
      weightThisTick += entry.weight();
    }
    entry.last = (short) (tick | UNTOUCHED);
    boolean returned = history != null && returnsWarmer(history, entry, capacity);
    // Once evictions begin, small gaps are left to those who earn them. A heavy newcomer opens
    // one each time, and filling it at once would turn protected into a plain queue.
    long gapToLeave = history == null ? 0 : weightOfTick;
    boolean fits = entry.weight() <= protectedRoom(capacity) - gapToLeave;
    (returned || fits ? protectedQueue : probation).add(entry);
  }

  /** Learns from the key's history, and returns whether it outranks protected's oldest entry. */
  private boolean returnsWarmer(History history, Entry<K, V> entry, long capacity) {
    // One step for each insertion keeps a cold entry at the front, to compare with.
    Entry<K, V> rival = protectedQueue.oldest();
    if (rival != null && chances(rival) > 0) {
      spare(rival);
      rival = protectedQueue.oldest();
    }
    int record = history.take(entry.hash);
    if (record == History.ABSENT) {
      return false;
    }
    int age = History.age(record, tick / TICK);
    if (history.isRecent(record)) {
      double share = (double) entry.weight() / (double) capacity;
      double moved = probationRatio + step(record, age, rival) * share;
      probationRatio = Math.max(MIN_PROBATION, Math.min(MAX_PROBATION, moved));
    }
    note(entry, History.uses(record) + 1, 0);
    return rival == null
        || coldness(age, History.uses(record), entry) < coldness(age(rival), uses(rival), rival);
  }

  /** Estimates the weight times the wait that an entry's next hit will cost. */
  private static double coldness(int age, int uses, Entry<?, ?> entry) {
    return (double) entry.weight() * age / (uses + 1);
  }

  /** Returns the step by which probation grows when one of the latest victims returns. */
  private int step(int record, int age, @Nullable Entry<K, V> rival) {
    if (History.leftProtected(record)) {
      return -STEP;
    }
    if (rival == null) {
      return STEP;
    }
    // Growth costs the rival its place. In a loop just too long to fit, it is needed sooner.
    if (age >= age(rival)) {
      return 0;
    }
    return uses(rival) == 0 ? LONG_STEP : STEP;
  }

  @Override
  public List<EntryQueue<K, V>> queues() {
    return List.of(probation, protectedQueue);
  }

  @Override
  public EntryQueue<K, V> queueOf(Entry<K, V> entry) {
    return probation.holds(entry) ? probation : protectedQueue;
  }

  @Override
  public @Nullable Entry<K, V> victim(long capacity) {
    // Readers can mark entries as fast as this unmarks them, so its patience is limited.
    for (long patience = (MAX_CHANCES + 1L) * size(); ; patience--) {
      Entry<K, V> oldest = probation.oldest();
      if (oldest == null || protectedRoom(capacity) < 0) {
        oldest = protectedQueue.oldest();
        if (oldest == null || chances(oldest) == 0 || patience <= 0) {
          return oldest;
        }
        spare(oldest);
      } else if (chances(oldest) > 0) {
        probation.remove(oldest);
        note(oldest, uses(oldest), 0);
        protectedQueue.add(oldest);
      } else if ((oldest.last & UNTOUCHED) == 0 && patience > 0) {
        // Probation can be shorter than a tick. Going round again shows if this was just a burst.
        oldest.last |= UNTOUCHED;
        probation.requeue(oldest);
      } else {
        return oldest;
      }
    }
  }

  @Override
  public void onEviction(Entry<K, V> victim) {
    if (history == null || !history.suits(size())) {
      history = new History(size());
    }
    history.add(victim.hash, tick / TICK, age(victim), uses(victim), protectedQueue.holds(victim));
  }

  private void spare(Entry<K, V> entry) {
    note(entry, uses(entry), Math.max(0, chances(entry) - 1));
    protectedQueue.requeue(entry);
  }

  private long protectedRoom(long capacity) {
    long probationTarget = Math.max(1, (long) ((double) capacity * probationRatio));
    return capacity - probationTarget - protectedQueue.weight();
  }

  private int size() {
    return probation.size() + protectedQueue.size();
  }

  /** Returns the ticks since the entry was last hit or added. */
  private int age(Entry<K, V> entry) {
    return ((tick - (entry.last & ~UNTOUCHED)) & 0xFFFF) / TICK;
  }

  private static int uses(Entry<?, ?> entry) {
    return entry.hits >> CHANCE_BITS;
  }

  private static int chances(Entry<?, ?> entry) {
    return entry.hits & MAX_CHANCES;
  }

  private static void note(Entry<?, ?> entry, int uses, int chances) {
    entry.hits = (byte) (Math.min(uses, History.MAX_USES) << CHANCE_BITS | chances);
  }
}
