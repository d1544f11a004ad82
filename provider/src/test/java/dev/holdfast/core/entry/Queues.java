package dev.holdfast.core.entry;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.util.ArrayList;
import java.util.List;

/** Shows tests where entries are queued and timed. */
public final class Queues {
  private Queues() {}

  /** Returns the entries, oldest first, and checks their positions and the books on the way. */
  public static <K, V> List<Entry<K, V>> entriesOf(EntryQueue<K, V> queue) {
    List<Entry<K, V>> entries = new ArrayList<>();
    for (int offset = 0; entries.size() < queue.size(); offset++) {
      Entry<K, V> entry = queue.at(offset);
      if (entry != null) {
        assertThat("a queued entry names its queue", queue.holds(entry), is(true));
        assertThat("a position", entry.position, is((char) (queue.oldest().position + offset)));
        entries.add(entry);
      }
    }
    assertThat(
        "the queue's weight", queue.weight(), is(entries.stream().mapToLong(Entry::weight).sum()));
    return entries;
  }

  /** Returns whether the entry will be looked at within a tick of its time, or at the next one. */
  public static <K, V> boolean isTimed(
      Timers<K, V> timers, Deadlines deadlines, TimedEntry<K, V> entry) {
    long needed = Math.max(deadlines.nextChange(entry), deadlines.clock.now());
    return timers.nextTime() == 0 || timers.timerOf(entry.hash) - Clock.TIMER_STEP <= needed;
  }
}
