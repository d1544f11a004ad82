package dev.holdfast.core.entry;

import dev.holdfast.runtime.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** An entry with what few need: a great weight, a refresh time, a limit on its deadline. */
final class FullEntry<K, V> extends TimedEntry<K, V> {
  /** The {@link #limit} of an entry with its own time to live, which reads do not change. */
  static final long FIXED = -1;

  private static final VarHandle REFRESH_AT =
      Fields.handle(MethodHandles.lookup(), "refreshAt", long.class);

  private final long fullWeight;

  /** The latest deadline that reads may give the entry. */
  final long limit;

  volatile long refreshAt;

  FullEntry(K key, int hash, V value, long weight, long deadline, long limit, long refreshAt) {
    super(key, hash, value, 0, deadline);
    this.fullWeight = weight;
    this.limit = limit;
    this.refreshAt = refreshAt;
  }

  @Override
  public long weight() {
    return fullWeight;
  }

  /** A write resets more than the deadline here, so it always makes a new entry. */
  @Override
  boolean extendTo(long later) {
    return false;
  }

  boolean postponeRefresh(long from, long to) {
    return REFRESH_AT.compareAndSet(this, from, to);
  }
}
