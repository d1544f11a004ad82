package dev.holdfast.model;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.CacheStats;
import dev.holdfast.model.Contents.Item;
import java.util.ArrayList;
import java.util.List;
import org.hamcrest.Matcher;

/**
 * Holds the real cache to the reference between steps. The real one is free in two things: which
 * unleased entries it evicts once it is over its bound, and how soon it reclaims an expired entry.
 */
final class Comparison {
  private final Setup setup;
  private final Ground ground;
  private final Client real;
  private final Client reference;
  private final Contents contents;

  Comparison(Setup setup, Ground ground, Client real, Client reference, Contents contents) {
    this.setup = setup;
    this.ground = ground;
    this.real = real;
    this.reference = reference;
    this.contents = contents;
  }

  /** Forgets the expired entries that the real cache has reclaimed, if it had the right to. */
  void followReclaiming() {
    for (Item item : List.copyOf(contents.overdue.values())) {
      String key = item.stored.key;
      if (!ground.holds(real.cache, key)) {
        boolean crowded =
            ground.boundsEntries()
                && contents.maxSize != 0
                && contents.peakWeight > contents.maxSize;
        assertThat(key + " is lost in its grace period", crowded || !contents.isInGrace(item));
        contents.overdue.remove(key);
      }
    }
  }

  /** Evicts from the reference what the real cache has lost, provided that it had the right to. */
  void followEvictions() {
    boolean overBound = contents.maxSize != 0 && real.cache.weight() > contents.maxSize;
    for (Item item : List.copyOf(contents.live.values())) {
      String key = item.stored.key;
      boolean evictable = ground.boundsEntries() && item.weight > 0 && item.stored.leases == 0;
      if (real.cache.containsKey(key)) {
        assertThat(key + " stays though the cache is over its bound", !(evictable && overBound));
      } else {
        assertThat(key + " is lost, yet may not be evicted", evictable && contents.maxSize != 0);
        assertThat("the weight that evicted", contents.peakWeight, greaterThan(contents.maxSize));
        contents.evict(key);
      }
    }
  }

  void checkContents() {
    for (String key : Step.KEYS) {
      assertThat(
          key + " is present", real.cache.containsKey(key), is(contents.live.containsKey(key)));
      assertThat(key + "'s time", real.cache.timeToLive(key), is(reference.cache.timeToLive(key)));
    }
    assertThat("leases", real.describeLeases(), is(reference.describeLeases()));
    assertThat("maxSize", real.cache.maxSize(), is(reference.cache.maxSize()));
    assertThat("size", real.cache.size(), is(reference.cache.size() + contents.overdue.size()));
    if (ground.boundsEntries()) {
      assertThat(
          "weight",
          real.cache.weight(),
          is(reference.cache.weight() + Contents.weightOf(contents.overdue)));
    }
  }

  void checkStatistics() {
    CacheStats stats = real.cache.stats();
    assertThat("hits", stats.hits(), is(contents.hits));
    assertThat("misses", stats.misses(), is(contents.misses));
    assertThat("puts", stats.puts(), is(contents.puts));
    assertThat("removals", stats.removals(), is(contents.removals));
    assertThat("evictions", stats.evictions(), is(contents.evictions));
    assertThat("loads", stats.loads(), is(contents.loads));
    assertThat("load failures", stats.loadFailures(), is(contents.loadFailures));
    assertThat("open leases", stats.openLeases(), is(contents.openLeases));
    int overdue = contents.overdue.size();
    assertThat("expirations", stats.expirations(), from(contents.expirations - overdue, overdue));
  }

  /** Asynchronous events may lag until the cache has closed; an overdue entry's may lag too. */
  void checkEvents(boolean closed) {
    for (String key : Step.KEYS) {
      List<String> heard = List.copyOf(real.user.eventsOf(key));
      List<String> expected = List.copyOf(reference.user.eventsOf(key));
      int mayLag =
          setup.listening() == Setup.Listening.ASYNCHRONOUS && !closed
              ? expected.size()
              : contents.listening && contents.overdue.containsKey(key) ? 1 : 0;
      int due = Math.min(expected.size(), Math.max(heard.size(), expected.size() - mayLag));
      assertThat(key + "'s events", heard, is(expected.subList(0, due)));
    }
  }

  /** Ticks releases off. One may be late while its entry is overdue or its key is reserved. */
  void checkReleases() {
    List<String> owed = reference.user.releases;
    for (String release : real.user.releases) {
      assertThat(release + " is released, but only " + owed + " may be", owed.remove(release));
    }
    real.user.releases.clear();
    List<String> late = new ArrayList<>(owed);
    List<String> excused = new ArrayList<>(contents.overdue.keySet());
    if (real.reservation != null) {
      excused.add(real.reservation.key());
    }
    for (String key : excused) {
      late.removeIf(release -> release.startsWith(key + "=") && release.endsWith(" EXPIRED"));
    }
    assertThat("values not released", late, is(empty()));
  }

  private static Matcher<Long> from(long least, long slack) {
    return both(greaterThanOrEqualTo(least)).and(lessThanOrEqualTo(least + slack));
  }
}
