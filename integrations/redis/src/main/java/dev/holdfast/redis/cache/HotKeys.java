package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Tells Redis of near hits, without which its eviction would take the keys that are read most for
 * those read least. Each heartbeat names a limited number, and the hottest get there first.
 */
final class HotKeys {
  private static final int PER_BEAT = 1000;

  private final Entries entries;
  private final Queue<Name> hit = new ConcurrentLinkedQueue<>();
  private final AtomicInteger count = new AtomicInteger();

  HotKeys(Entries entries) {
    this.entries = entries;
  }

  /** Returns false if the next report is full. */
  boolean offer(Name name) {
    if (count.get() >= PER_BEAT) {
      return false;
    }
    hit.add(name);
    count.incrementAndGet();
    return true;
  }

  void report() {
    List<Name> names = new ArrayList<>();
    for (int left = count.getAndSet(0); left > 0; left--) {
      names.add(hit.remove());
    }
    entries.redis.touch(entries.caller, names);
  }
}
