package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCache;
import dev.holdfast.testing.Task;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the statistics count where JCache does not say, and that races lose no count. */
class StatisticsTest extends Fixture {
  private final HoldfastCache<String, String> cache =
      create(readThrough().setStatisticsEnabled(true));

  private List<Long> hitsMissesPutsRemovals() {
    ObjectName bean = Beans.name("CacheStatistics", "urn.behaviour", cache.getName());
    return Stream.of("CacheHits", "CacheMisses", "CachePuts", "CacheRemovals")
        .map(attribute -> (Long) Beans.attribute(bean, attribute))
        .toList();
  }

  @ParameterizedTest
  @MethodSource(Load.READS)
  void readThatLoadsIsAMissAndNoPut(Load read) {
    backend.rows.put("key", "value");

    read.run(cache, "key");

    assertThat(hitsMissesPutsRemovals(), contains(0L, 1L, 0L, 0L));
  }

  @Test
  void invokeIsAHitOrAMissEvenIfItOnlyWrites() {
    Write.INVOKE_SET.run(cache, "key");
    Write.INVOKE_REMOVE.run(cache, "key");

    assertThat(hitsMissesPutsRemovals(), contains(1L, 1L, 1L, 1L));
  }

  @Test
  void iterationHitsButContainsKeyAndClearCountNothing() {
    cache.putAll(Map.of("a", "1", "b", "2"));

    assertThat(contents(cache).size(), is(2));
    assertThat(cache.containsKey("a"), is(true));
    cache.clear();

    assertThat(hitsMissesPutsRemovals(), contains(2L, 0L, 2L, 0L));
  }

  @Test
  void countsAreExactUnderRaces() {
    race(
            8,
            racer -> {
              for (int i = 0; i < 1000; i++) {
                String key = "key" + racer;
                cache.put(key, "value");
                cache.get(key);
                cache.remove(key);
                cache.replace(key, "value");
              }
              return null;
            })
        .forEach(Task::get);

    assertThat(hitsMissesPutsRemovals(), everyItem(is(8000L)));
  }
}
