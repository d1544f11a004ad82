package dev.holdfast.core.entry;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A segment's deadlines in a hierarchy of wheels, so that scheduling, cancelling and finding what
 * is due all take constant time. Guarded by the segment lock.
 *
 * <p>Time is counted in ticks of about 17 ms and read as digits in base 64. An entry sits at the
 * highest digit in which its tick differs from the present one. When that digit comes round, its
 * bucket falls due, and the caller either expires each entry or schedules it again, lower down. The
 * same happens to an entry whose deadline has moved on since it was scheduled.
 */
public final class TimerWheel<K, V> {
  static final int TICK_BITS = 24;

  private static final int DIGIT_BITS = 6;
  private static final int BUCKETS = 1 << DIGIT_BITS;
  private static final int LEVELS = (Long.SIZE - TICK_BITS + DIGIT_BITS - 1) / DIGIT_BITS;

  /** What comes before an entry in its bucket: another entry or the bucket itself. */
  interface Link<K, V> {
    void setNextTimer(@Nullable TimedEntry<K, V> next);
  }

  private static final class Bucket<K, V> implements Link<K, V> {
    @Nullable TimedEntry<K, V> first;

    @Override
    public void setNextTimer(@Nullable TimedEntry<K, V> next) {
      first = next;
    }
  }

  /** Each level is made when it is first used; a cache with one time to live uses few. */
  @SuppressWarnings("unchecked") // Java has no generic array creation.
  private final @Nullable Bucket<K, V>[] @Nullable [] levels =
      (Bucket<K, V>[][]) new Bucket<?, ?>[LEVELS][];

  private final Queue<Bucket<K, V>> due = new ArrayDeque<>(1);
  private long tick;

  /**
   * Schedules an entry that is not in the wheel, to fall due soon after the time. Returns when the
   * wheel has to be turned for it, or {@link Clock#NEVER} if an earlier call has returned that.
   */
  public long schedule(TimedEntry<K, V> entry, long time) {
    long target = Math.max(time >>> TICK_BITS, tick) + 1;
    int level = (Long.SIZE - 1 - Long.numberOfLeadingZeros(target ^ tick)) / DIGIT_BITS;
    int digit = digit(target >>> (level * DIGIT_BITS));
    @Nullable Bucket<K, V>[] buckets = level(level);
    Bucket<K, V> bucket = buckets[digit];
    long turnAt = Clock.NEVER;
    if (bucket == null) {
      bucket = new Bucket<>();
      buckets[digit] = bucket;
      turnAt = start(level, digit);
    }
    TimedEntry<K, V> first = bucket.first;
    if (first != null) {
      first.previousTimer = entry;
    }
    entry.nextTimer = first;
    entry.previousTimer = bucket;
    bucket.first = entry;
    return turnAt;
  }

  /** Takes the entry out of the wheel, if it is in it. */
  public static <K, V> void cancel(TimedEntry<K, V> entry) {
    Link<K, V> previous = entry.previousTimer;
    if (previous != null) {
      TimedEntry<K, V> next = entry.nextTimer;
      previous.setNextTimer(next);
      if (next != null) {
        next.previousTimer = previous;
      }
      entry.previousTimer = null;
      entry.nextTimer = null;
    }
  }

  /** Turns the wheels to the given time. */
  public void advance(long now) {
    long target = Math.max(now >>> TICK_BITS, tick);
    for (int level = 0; level < LEVELS; level++) {
      @Nullable Bucket<K, V>[] buckets = levels[level];
      long from = tick >>> (level * DIGIT_BITS);
      long to = Math.min(target >>> (level * DIGIT_BITS), from + BUCKETS);
      for (long digits = from + 1; buckets != null && digits <= to; digits++) {
        Bucket<K, V> bucket = buckets[digit(digits)];
        if (bucket != null) {
          due.add(bucket);
          buckets[digit(digits)] = null;
        }
      }
    }
    tick = target;
  }

  /** Takes out and returns an entry that has fallen due, or null if there is none. */
  public @Nullable TimedEntry<K, V> poll() {
    for (Bucket<K, V> bucket = due.peek(); bucket != null; bucket = due.peek()) {
      TimedEntry<K, V> entry = bucket.first;
      if (entry != null) {
        cancel(entry);
        return entry;
      }
      due.remove();
    }
    return null;
  }

  /** Returns when the wheel next has to be turned, or {@link Clock#NEVER}. */
  public long nextTurn() {
    if (!due.isEmpty()) {
      return 0;
    }
    for (int level = 0; level < LEVELS; level++) {
      @Nullable Bucket<K, V>[] buckets = levels[level];
      for (int digit = 0; buckets != null && digit < BUCKETS; digit++) {
        if (buckets[digit] != null) {
          return start(level, digit);
        }
      }
    }
    return Clock.NEVER;
  }

  /** Returns when a bucket falls due. Its higher digits are those of the present tick. */
  private long start(int level, int digit) {
    int shift = level * DIGIT_BITS;
    long ticks = (((tick >>> shift) & -BUCKETS) | digit) << shift;
    return ticks > Clock.NEVER >>> TICK_BITS ? Clock.NEVER : ticks << TICK_BITS;
  }

  @SuppressWarnings("unchecked") // Java has no generic array creation.
  private @Nullable Bucket<K, V>[] level(int level) {
    @Nullable Bucket<K, V>[] buckets = levels[level];
    if (buckets == null) {
      buckets = (Bucket<K, V>[]) new Bucket<?, ?>[BUCKETS];
      levels[level] = buckets;
    }
    return buckets;
  }

  private static int digit(long digits) {
    return (int) (digits & (BUCKETS - 1));
  }
}
