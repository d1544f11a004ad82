package dev.holdfast.core;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.sameInstance;

import dev.holdfast.HoldfastCache;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import dev.holdfast.core.entry.Queues;
import dev.holdfast.core.entry.TimedEntry;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.Cache;

/** Checks the structure of a cache that is at rest: no call in progress and no lease open. */
public final class Invariants {
  private Invariants() {}

  public static void check(Cache<?, ?> cache) {
    check(Backstage.coreOf(cache));
    assertThat("open leases", cache.unwrap(HoldfastCache.class).stats().openLeases(), is(0L));
  }

  private static <K, V> void check(Core<K, V> core) {
    AtomicLong weight = new AtomicLong();
    core.store.segments.forEachLocked(segment -> weight.addAndGet(check(core, segment)));
    assertThat("the budget's weight", core.weight(), is(weight.get()));
    if (core.maxSize() != 0) {
      assertThat("weight against the bound", weight.get(), lessThanOrEqualTo(core.maxSize()));
    }
  }

  private static <K, V> long check(Core<K, V> core, Segment<K, V> segment) {
    segment.fileAll();
    InFlight<K, V> inFlight = segment.inFlight();
    assertThat("claims left", inFlight.claims.size(), is(0));
    assertThat("loads left", inFlight.loads.size() + inFlight.overtaken.size(), is(0));
    assertThat("references left", segment.references().size(), is(0));
    List<Entry<K, V>> entries = new ArrayList<>();
    core.lookups.entries().forEachRemaining(entries::add);
    entries.removeIf(entry -> core.store.segments.of(entry.hash) != segment);
    entries.forEach(entry -> checkEntry(core, segment, entry));
    assertThat("the segment's size", segment.size, is(entries.size()));
    assertThat(
        "the segment's weight",
        segment.weight,
        is(entries.stream().mapToLong(Entry::weight).sum()));
    Set<Entry<K, V>> evictable = new HashSet<>(entries);
    evictable.removeIf(entry -> entry.weight() == 0);
    assertThat(
        "entries that weigh nothing", segment.weightless, is(entries.size() - evictable.size()));
    for (EntryQueue<K, V> queue : segment.policy.queues()) {
      for (Entry<K, V> entry : Queues.entriesOf(queue)) {
        assertThat("a queued entry is in the table, once", evictable.remove(entry), is(true));
      }
    }
    assertThat("entries in the table and in no queue", evictable.size(), is(0));
    return segment.weight;
  }

  private static <K, V> void checkEntry(Core<K, V> core, Segment<K, V> segment, Entry<K, V> entry) {
    assertThat("a lookup", segment.find(entry.key, entry.hash), sameInstance(entry));
    assertThat("a retired entry in the table", entry.isRetired(), is(false));
    assertThat("a parked entry without pins", entry.isParked(), is(false));
    assertThat("pins left", entry.pins(), is(0));
    if (entry instanceof TimedEntry<K, V> timed && timed.deadline() != Clock.NEVER) {
      assertThat(
          "a deadline's timer", Queues.isTimed(segment.timers, core.deadlines, timed), is(true));
    }
  }
}
