package dev.holdfast.core.policy;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.entry.EntryQueue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DemotedTest {
  private final Ticks ticks = new Ticks();
  private final Demoted<Integer, Integer> demoted = new Demoted<>(ticks, 1);

  /** The starts are such that the entries' marks wrap, and then the clock itself. */
  @ParameterizedTest
  @ValueSource(ints = {0, Short.MAX_VALUE - 100, Integer.MAX_VALUE - 100})
  void entriesLeaveInTheOrderOfTheirLastHits(int start) {
    advance(start);
    List<Entry<Integer, Integer>> byAge = hitOneEachTick(300);
    List<Entry<Integer, Integer>> shuffled = new ArrayList<>(byAge);
    Collections.shuffle(shuffled, new Random(1));
    shuffled.forEach(this::demote);

    assertThat(drain(), is(byAge));
  }

  @Test
  void anEntryThatWasHitAfterTheLimitIsNotOffered() {
    advance(10);
    Entry<Integer, Integer> entry = hitOneEachTick(1).get(0);
    demote(entry);

    assertThat(demoted.oldestUpTo(9), nullValue());
    assertThat(demoted.oldestUpTo(10), sameInstance(entry));
  }

  @Test
  void noEntryIsLostHoweverLongItWaits() {
    hitOneEachTick(100).forEach(this::demote);
    advance(100_000);

    assertThat(drain().size(), is(100));
    assertThat(demoted.size(), is(0));
  }

  private void advance(int count) {
    ticks.advance((double) count / Ticks.TICKS_PER_TURNOVER);
  }

  private List<Entry<Integer, Integer>> hitOneEachTick(int count) {
    List<Entry<Integer, Integer>> entries = new ArrayList<>();
    for (int key = 0; key < count; key++) {
      Entry<Integer, Integer> entry = new Entry<>(key, key, key, 1);
      entry.last = ticks.hitMark();
      entries.add(entry);
      advance(1);
    }
    return entries;
  }

  private List<Entry<Integer, Integer>> drain() {
    List<Entry<Integer, Integer>> entries = new ArrayList<>();
    for (Entry<Integer, Integer> entry = demoted.oldestUpTo(ticks.now());
        entry != null;
        entry = demoted.oldestUpTo(ticks.now())) {
      demoted.queueOf(entry).remove(entry);
      entries.add(entry);
    }
    return entries;
  }

  private void demote(Entry<Integer, Integer> entry) {
    EntryQueue<Integer, Integer> source = new EntryQueue<>(100);
    source.add(entry);
    demoted.takeFrom(source, entry);
  }
}
