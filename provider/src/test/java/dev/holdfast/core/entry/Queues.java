package dev.holdfast.core.entry;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.sameInstance;

import java.util.ArrayList;
import java.util.List;

/** Shows tests where entries are linked. */
public final class Queues {
  private Queues() {}

  /** Returns the entries, oldest first, and checks the queue's links and books on the way. */
  public static <K, V> List<Entry<K, V>> entriesOf(EntryQueue<K, V> queue) {
    List<Entry<K, V>> entries = new ArrayList<>();
    Entry<K, V> entry = queue.oldest();
    for (int left = queue.size(); left > 0; left--) {
      assertThat("a queued entry names its queue", queue.holds(entry), is(true));
      assertThat("a backward link", entry.newer.older, sameInstance(entry));
      entries.add(entry);
      entry = entry.newer;
    }
    assertThat("the end of the ring", entry, sameInstance(queue.oldest()));
    assertThat(
        "the queue's weight", queue.weight(), is(entries.stream().mapToLong(Entry::weight).sum()));
    return entries;
  }

  public static boolean isScheduled(TimedEntry<?, ?> entry) {
    return entry.previousTimer != null;
  }
}
