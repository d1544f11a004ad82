package dev.holdfast.core.entry;

import dev.holdfast.runtime.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * An entry with a deadline; 48 bytes.
 *
 * <p>Readers move the deadline without a lock, so expiry has to win a race against them. It does so
 * by turning the deadline negative, which marks the entry as <em>lapsed</em>: its expiry has been
 * counted and announced, once, and nothing revives it.
 */
public class TimedEntry<K, V> extends Entry<K, V> {
  private static final VarHandle DEADLINE =
      Fields.handle(MethodHandles.lookup(), "deadline", long.class);

  /** The deadline, or its complement once the entry has lapsed. */
  volatile long deadline;

  TimedEntry(K key, int hash, V value, int weight, long deadline) {
    super(key, hash, value, weight);
    DEADLINE.set(this, deadline);
  }

  @Override
  public final long deadline() {
    long seen = deadline;
    return seen < 0 ? ~seen : seen;
  }

  /**
   * An earlier deadline would need an earlier {@linkplain Timers timer}; a later one is found in
   * time.
   */
  @Override
  boolean extendTo(long later) {
    long seen = deadline;
    return seen >= 0 && (later == seen || (later > seen && moveDeadline(seen, later)));
  }

  final boolean moveDeadline(long from, long to) {
    return DEADLINE.compareAndSet(this, from, to);
  }

  /** Marks the entry as lapsed if its deadline has come; true only for the call that does so. */
  public final boolean lapse(long now) {
    long seen = deadline;
    while (seen >= 0 && seen <= now) {
      if (moveDeadline(seen, ~seen)) {
        return true;
      }
      seen = deadline;
    }
    return false;
  }

  @Override
  public final boolean hasLapsed() {
    return deadline < 0;
  }
}
