package dev.holdfast.benchmarks.replay;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Function;

/** The two hit ratios that any policy is measured against, in percent. */
final class Baselines {
  private Baselines() {}

  /** Exact LRU, under a bound on weight. */
  static double lru(Trace trace, long bound, Function<Long, Integer> weigher) {
    Map<Long, Integer> held = new LinkedHashMap<>(16, 0.75f, true);
    long weight = 0;
    long hits = 0;
    for (int i = 0; i < trace.length(); i++) {
      Long key = trace.key(i);
      if (held.get(key) != null) {
        hits++;
        continue;
      }
      int added = weigher.apply(key);
      held.put(key, added);
      weight += added;
      for (Iterator<Integer> oldest = held.values().iterator(); weight > bound; oldest.remove()) {
        weight -= oldest.next();
      }
    }
    return trace.percent(hits);
  }

  /**
   * Belady's offline optimum, which drops the key that is needed last, be it the newcomer. An entry
   * is known by the position of its next request.
   */
  static double optimal(Trace trace, int bound) {
    int[] nextRequest = new int[trace.length()];
    int[] upcoming = new int[trace.distinctKeys()];
    for (int i = trace.length() - 1; i >= 0; i--) {
      nextRequest[i] = upcoming[trace.number(i)];
      upcoming[trace.number(i)] = i;
    }
    NavigableSet<Integer> held = new TreeSet<>();
    long hits = 0;
    for (int i = 0; i < trace.length(); i++) {
      hits += held.remove(i) ? 1 : 0;
      if (nextRequest[i] > i && held.add(nextRequest[i]) && held.size() > bound) {
        held.pollLast();
      }
    }
    return trace.percent(hits);
  }
}
