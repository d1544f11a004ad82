package dev.holdfast.core.entry;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EntryQueueTest {
  private final EntryQueue<Integer, Integer> queue = new EntryQueue<>(1);

  @ParameterizedTest
  @ValueSource(ints = {1, 10, 500})
  void agreesWithAListWhileItSwellsAndDrains(int peak) {
    List<Entry<Integer, Integer>> model = new ArrayList<>();
    Random random = new Random(peak);
    for (int step = 0; step < 200_000; step++) {
      int wanted = step / (20 * peak) % 2 == 0 ? peak : 0;
      int index = model.isEmpty() || random.nextBoolean() ? 0 : random.nextInt(model.size());
      int choice = model.isEmpty() ? 0 : random.nextInt(3);
      if (choice == 0 && model.size() <= wanted) {
        model.add(entry(random.nextInt(9)));
        queue.add(model.get(model.size() - 1));
      } else if (choice == 0) {
        queue.remove(model.remove(index));
      } else if (choice == 1) {
        queue.requeue(model.get(index));
        model.add(model.remove(index));
      } else {
        Entry<Integer, Integer> replacement = entry(random.nextInt(9));
        queue.replace(model.set(index, replacement), replacement);
      }
      assertThat(queue.oldest(), sameInstance(model.isEmpty() ? null : model.get(0)));
      if (step % 97 == 0) {
        assertThat(Queues.entriesOf(queue), is(model));
      }
    }
  }

  @Test
  void entriesThatShareTheirSixteenBitsAreToldApart() {
    List<Entry<Integer, Integer>> entries =
        new ArrayList<>(Stream.generate(() -> entry(1)).limit(200_000).toList());
    entries.forEach(queue::add);
    List<Entry<Integer, Integer>> leaving = new ArrayList<>(entries);
    Collections.shuffle(leaving, new Random(1));

    leaving.subList(0, 90_000).forEach(queue::remove);
    entries.removeAll(new HashSet<>(leaving.subList(0, 90_000)));
    assertThat(Queues.entriesOf(queue).equals(entries), is(true));

    leaving.subList(90_000, leaving.size()).forEach(queue::remove);
    assertThat(queue.oldest(), nullValue());
  }

  private static Entry<Integer, Integer> entry(int weight) {
    return new Entry<>(0, 0, 0, weight);
  }
}
