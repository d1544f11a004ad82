package dev.holdfast.core;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.notNullValue;
import static org.hamcrest.Matchers.sameInstance;

import java.lang.reflect.Field;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import javax.cache.Cache;

/** Checks the structure of a cache that is at rest: no call in progress and no lease open. */
public final class Invariants {
  private Invariants() {}

  public static void check(Cache<?, ?> cache) {
    check(coreOf(cache));
  }

  private static <K, V> void check(Core<K, V> core) {
    long weight = 0;
    for (Segment<K, V> segment : core.segments) {
      assertThat("claims and loads left", segment.claims().size(), is(0));
      segment.lock();
      try {
        weight += check(core, segment);
      } finally {
        segment.unlock();
      }
    }
    assertThat("the budget's weight", core.weight(), is(weight));
    assertThat("weight against the bound", weight, lessThanOrEqualTo(core.budget.limit()));
    assertThat("open leases", core.counters.sum(Counter.OPEN_LEASES), is(0L));
  }

  private static <K, V> long check(Core<K, V> core, Segment<K, V> segment) {
    Set<Entry<K, V>> evictable = Collections.newSetFromMap(new IdentityHashMap<>());
    Set<EntryQueue<K, V>> queues = new HashSet<>();
    long weight = 0;
    int size = 0;
    for (Entry<K, V> entry : segment.table) {
      checkEntry(core, segment, entry);
      size++;
      weight += entry.weight();
      if (entry.weight() > 0) {
        evictable.add(entry);
        queues.add(segment.policy.queueOf(entry));
      }
    }
    assertThat("the table's size", segment.table.size(), is(size));
    assertThat("the segment's weight", segment.weight, is(weight));
    queues.forEach(queue -> tickOff(queue, evictable));
    assertThat("entries in the table and in no queue", evictable.size(), is(0));
    return weight;
  }

  private static <K, V> void checkEntry(Core<K, V> core, Segment<K, V> segment, Entry<K, V> entry) {
    assertThat("an entry's segment", core.segments.of(entry.hash), sameInstance(segment));
    assertThat("a lookup", segment.table.find(entry.key, entry.hash), sameInstance(entry));
    assertThat("a retired entry in the table", entry.isRetired(), is(false));
    assertThat("a parked entry without pins", entry.isParked(), is(false));
    assertThat("pins left", entry.pins(), is(0));
    if (entry instanceof TimedEntry<K, V> timed && timed.deadline() != Clock.NEVER) {
      assertThat("a deadline's place in the wheel", timed.previousTimer, notNullValue());
    }
  }

  private static <K, V> void tickOff(EntryQueue<K, V> queue, Set<Entry<K, V>> inTable) {
    long weight = 0;
    int size = 0;
    Entry<K, V> entry = queue.oldest();
    do {
      assertThat("a queued entry is in the table, once", inTable.remove(entry), is(true));
      assertThat("a queued entry names its queue", queue.holds(entry), is(true));
      assertThat("a backward link", entry.newer.older, sameInstance(entry));
      weight += entry.weight();
      size++;
      entry = entry.newer;
    } while (entry != queue.oldest());
    assertThat("the queue's size", queue.size(), is(size));
    assertThat("the queue's weight", queue.weight(), is(weight));
  }

  private static Core<?, ?> coreOf(Cache<?, ?> cache) {
    try {
      Field field = cache.getClass().getDeclaredField("core");
      field.setAccessible(true);
      return (Core<?, ?>) field.get(cache);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("Not a local Holdfast cache: " + cache, e);
    }
  }
}
