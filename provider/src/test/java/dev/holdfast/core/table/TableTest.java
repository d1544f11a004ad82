package dev.holdfast.core.table;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.sameInstance;

import dev.holdfast.core.entry.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  /** Keys whose codes collide as much as a test wants. */
  private record Key(int id, int codes) implements Comparable<Key> {
    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.id == id && key.codes == codes;
    }

    @Override
    public int hashCode() {
      return id % codes;
    }

    @Override
    public int compareTo(Key other) {
      return Integer.compare(id, other.id);
    }
  }

  private final Keys<Key> keys = new Keys<>(1, null, null);
  private final Table<Key, Entry<Key, Integer>> table = new Table<>(keys, 0);

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 300, Integer.MAX_VALUE})
  void agreesWithAMap(int codes) {
    Map<Key, Entry<Key, Integer>> model = new HashMap<>();
    Random random = new Random(codes);
    for (int step = 0; step < 20_000; step++) {
      Key key = new Key(random.nextInt(2_000), codes);
      Entry<Key, Integer> present = model.get(key);
      assertThat(table.find(key, keys.hash(key)), sameInstance(present));
      if (present == null) {
        model.put(key, add(key));
      } else if (random.nextBoolean()) {
        model.put(key, entry(key));
        table.replace(present, model.get(key));
      } else {
        table.remove(model.remove(key));
      }
      assertThat(table.size(), is(model.size()));
    }
    table.forEach(entry -> assertThat(model.remove(entry.key), sameInstance(entry)));
    assertThat(model.keySet(), is(empty()));
  }

  @Test
  void aWalkMeetsEachStandingKeyOnceWhileTheTableGrows() {
    IntStream.range(0, 100).forEach(id -> add(new Key(id, Integer.MAX_VALUE)));
    List<Integer> met = new ArrayList<>();
    int next = 100;
    for (Entry<Key, Integer> entry : table) {
      met.add(entry.key.id());
      for (int added = 0; added < 20 && next < 5_000; added++) {
        add(new Key(next++, Integer.MAX_VALUE));
      }
    }
    assertThat(
        met.stream().filter(id -> id < 100).sorted().toList(),
        is(IntStream.range(0, 100).boxed().toList()));
    assertThat(met.size(), is(new HashSet<>(met).size()));
  }

  @Test
  void lookupsAndAWalkFindEachStandingKeyWhileTheTableShrinks() {
    List<Entry<Key, Integer>> all =
        IntStream.range(0, 5_000).mapToObj(id -> add(new Key(id, Integer.MAX_VALUE))).toList();
    Iterator<Entry<Key, Integer>> leaving = all.subList(100, all.size()).iterator();
    List<Integer> met = new ArrayList<>();
    for (Entry<Key, Integer> entry : table) {
      met.add(entry.key.id());
      for (int removed = 0; removed < 100 && leaving.hasNext(); removed++) {
        table.remove(leaving.next());
      }
      table.shrink();
      all.subList(0, 100)
          .forEach(kept -> assertThat(table.find(kept.key, kept.hash), sameInstance(kept)));
    }
    assertThat(
        met.stream().filter(id -> id < 100).sorted().toList(),
        is(IntStream.range(0, 100).boxed().toList()));
  }

  private Entry<Key, Integer> add(Key key) {
    Entry<Key, Integer> entry = entry(key);
    table.add(entry);
    return entry;
  }

  private Entry<Key, Integer> entry(Key key) {
    return new Entry<>(key, keys.hash(key), 0, 1);
  }
}
