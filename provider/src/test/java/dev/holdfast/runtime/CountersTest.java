package dev.holdfast.runtime;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CountersTest {
  @Test
  void countsAreExactWithMoreThreadsThanStripes() throws InterruptedException {
    Counters counters = new Counters();
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      threads.add(
          new Thread(() -> IntStream.range(0, 50_000).forEach(n -> counters.add(Counter.HITS, 1))));
    }
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    assertThat(counters.sum(Counter.HITS), is(5_000_000L));
    assertThat(counters.sum(Counter.MISSES), is(0L));
  }
}
