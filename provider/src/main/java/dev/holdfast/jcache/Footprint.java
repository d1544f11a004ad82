package dev.holdfast.jcache;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Weigher;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.TimedEntry;
import dev.holdfast.memory.Layout;
import dev.holdfast.memory.Sizer;
import dev.holdfast.runtime.Log;

/** Weighs an entry by the heap that it takes: its key, its value and the cache's own part. */
final class Footprint implements Weigher<Object, Object> {
  /** Slots of a table and a queue. Tables are kept sparse until they are large. */
  private static final int SLOTS_IF_FEW = 9;

  private static final int SLOTS_IF_MANY = 4;
  private static final int MANY_ENTRIES = 1 << 16;

  /** What the adaptive policy remembers of evicted keys, for each entry. */
  private static final int HISTORY = 14;

  /** A weight, a limit and a time to refresh. */
  private static final int FULL_ENTRY = 3 * Long.BYTES;

  private final Sizer sizer;
  private final long overhead;

  /** Entries smaller than this are many when they fill the bound. */
  private final long small;

  /** Takes the room that the cache can expect, in bytes. */
  Footprint(
      String cacheName, HoldfastConfiguration<?, ?> configuration, ExpiryRules expiry, long room) {
    this.small = room / MANY_ENTRIES;
    this.sizer = new Sizer(message -> Log.warn(cacheName, message, null));
    boolean full = configuration.getRefreshAfter() != null || expiry.maxAge() != Clock.NEVER;
    boolean timed = full || expiry.renewsOnAccess() || expiry.creation() != Clock.NEVER;
    this.overhead =
        Layout.instance(timed ? TimedEntry.class : Entry.class)
            + (full ? FULL_ENTRY : 0)
            + (configuration.getPolicy() == EvictionPolicy.ADAPTIVE ? HISTORY : 0);
  }

  @Override
  public long weigh(Object key, Object value) {
    long bytes = overhead + sizer.sizeOf(key, value);
    return bytes + (long) Layout.REFERENCE * (bytes < small ? SLOTS_IF_MANY : SLOTS_IF_FEW);
  }
}
