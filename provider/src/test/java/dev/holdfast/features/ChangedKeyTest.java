package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.EveryEvent;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A key that is stored by reference and then changed is lost to lookups, but to nothing else. */
class ChangedKeyTest extends CacheFixture {
  private static final int BOUND = 50;

  private static final class Key implements Comparable<Key> {
    int number;

    Key(int number) {
      this.number = number;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.number == number;
    }

    /** They all collide, so most are kept apart from the table's chains. */
    @Override
    public int hashCode() {
      return 1;
    }

    @Override
    public int compareTo(Key other) {
      return Integer.compare(number, other.number);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 1_000_000})
  void changedKeysAreEvictedAndTheirValuesReleased(int distinctAfterwards) {
    HoldfastCache<Key, Resource> cache = cache(c -> c.setMaxSize(BOUND));
    Random random = new Random(3);
    List<Resource> values = Stream.generate(Resource::new).limit(2_000).toList();

    for (Resource value : values) {
      Key key = new Key(-1);
      cache.put(key, value);
      key.number = random.nextInt(distinctAfterwards);
    }

    List<Object> held = new ArrayList<>();
    cache.forEach(held::add);
    assertThat(held, hasSize(BOUND));
    assertThat(values.stream().filter(value -> value.releases() == 0).count(), is((long) BOUND));
    cache.close();
    assertThat(values.stream().allMatch(value -> value.releases() == 1), is(true));
  }

  @Test
  void anAsynchronousListenerHearsOfEveryChangedKeyAndKeepsNone() {
    HoldfastCache<Key, String> cache = cache();
    Gate gate = new Gate();
    AtomicInteger heard = new AtomicInteger();
    EveryEvent<Key, String> listener = event -> gate.pass(heard).incrementAndGet();
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, false));
    List<Reference<Key>> keys =
        IntStream.range(0, 30).mapToObj(n -> putAndChange(cache, n)).toList();

    gate.open();

    Await.until("every event arrives", () -> heard.get() == keys.size());
    cache.clear();
    keys.forEach(key -> Await.untilCollected("a key", key));
  }

  private static Reference<Key> putAndChange(HoldfastCache<Key, String> cache, int number) {
    Key key = new Key(number);
    cache.put(key, "value");
    key.number = -1;
    return new WeakReference<>(key);
  }

  @Test
  void aLeaseOnAChangedKeyStillReleasesItsValueOnce() {
    HoldfastCache<Key, Resource> cache = cache();
    Resource value = new Resource();
    Key second = new Key(1);
    cache.put(new Key(1), value);
    Lease<Key, Resource> early = cache.acquire(second);
    cache.put(second, value);
    Lease<Key, Resource> late = cache.acquire(second);
    cache.clear();
    second.number = 2;

    late.close();
    assertThat(value.releases(), is(0));
    early.close();
    assertThat(value.releases(), is(1));
  }
}
