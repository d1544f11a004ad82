package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;

import com.sun.management.ThreadMXBean;
import dev.holdfast.EvictionPolicy;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.cache.Cache;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AllocationTest extends Fixture {
  private static final int HITS = 200_000;

  /** The bound leaves room for the odd object that the JVM makes as it compiles. */
  @ParameterizedTest
  @EnumSource
  void hitsAllocateNothing(EvictionPolicy policy) {
    Cache<String, String> cache =
        create(
            strings()
                .setPolicy(policy)
                .setMaxSize(50_000)
                .setExpireAfterWrite(TTL)
                .setStoreByValue(false));
    String[] keys =
        new Random(1).ints(HITS, 0, 40_000).mapToObj(String::valueOf).toArray(String[]::new);
    List.of(keys).forEach(key -> cache.put(key, key));
    readAll(cache, Arrays.copyOf(keys, 100)); // Loads the classes.
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    long before = threads.getCurrentThreadAllocatedBytes();
    readAll(cache, keys);

    assertThat(threads.getCurrentThreadAllocatedBytes() - before, lessThan(HITS / 20L));
  }

  private static void readAll(Cache<String, String> cache, String[] keys) {
    for (String key : keys) {
      var unused = cache.get(key);
    }
  }
}
