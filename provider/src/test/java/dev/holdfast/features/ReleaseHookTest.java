package dev.holdfast.features;

import static dev.holdfast.RemovalCause.REPLACED;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Releasable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.LogRecord;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release hook may do, and what it is given. */
class ReleaseHookTest extends CacheFixture {

  @ParameterizedTest
  @MethodSource("dev.holdfast.features.Mutation#leavingTheCacheOpen")
  void aBlockedHookHoldsUpNoWriteNotEvenToItsKey(Mutation mutation) {
    Backend<String, Resource> backend = new Backend<>();
    HoldfastCache<String, Resource> cache = cache(c -> backend.writeThrough(c).setSegments(1));
    Resource old = new Resource();
    Gate gate = new Gate();
    cache.put(Mutation.KEY, old);
    Heard.onRelease(cache, (key, value, cause) -> holdIf(value == old, gate));
    Call<Object> mutating = Call.run(() -> mutation.apply(cache, new Resource()));
    gate.awaitArrival();
    Resource later = new Resource();
    cache.put(Mutation.KEY, later);
    gate.open();
    mutating.result();
    assertThat(cache.get(Mutation.KEY), is(later));
  }

  @Test
  void aBlockedHookOfAnEvictedValueHoldsUpNoWrite() {
    HoldfastCache<String, String> cache = cache(c -> c.setMaxSize(1));
    Gate gate = new Gate();
    Heard.onRelease(cache, (key, value, cause) -> holdIf(value.equals("victim"), gate));
    cache.put("a", "victim");
    Call<Object> evicting = Call.run(() -> cache.put("b", "two"));
    gate.awaitArrival();
    cache.put("a", "three");
    gate.open();
    evicting.result();
    assertThat(cache.get("a"), is("three"));
  }

  private static void holdIf(boolean condition, Gate gate) {
    if (condition) {
      gate.pass(null);
    }
  }

  @Test
  void aHookMayWriteAnyKeyOfTheBulkCallThatRanIt() {
    HoldfastCache<String, String> cache = cache(new Backend<String, String>()::writeThrough);
    cache.putAll(Map.of("a", "old", "b", "old"));
    Heard.onRelease(
        cache,
        (key, value, cause) -> {
          if (value.equals("old")) {
            cache.put(key.equals("a") ? "b" : "a", "by the hook");
          }
        });
    cache.removeAll(Set.of("a", "b"));
    assertThat(log.stream().map(LogRecord::getThrown).toList(), empty());
    assertThat(keysOf(cache), is(Set.of("a", "b")));
  }

  @Test
  void hooksThatThrowAreLoggedAndHarmNothing() {
    HoldfastCache<String, Releasable> cache = cache();
    Error valuesFailure = new AssertionError("from the value");
    RuntimeException listenersFailure = new IllegalStateException("from the listener");
    Heard.onRelease(
        cache,
        (key, value, cause) -> {
          throw listenersFailure;
        });
    List<Heard.Release> heard = Heard.releases(cache);
    Releasable faulty =
        () -> {
          throw valuesFailure;
        };
    Resource sound = new Resource();
    cache.put("a", faulty);
    cache.put("a", sound);
    assertThat(cache.get("a"), is(sound));
    assertThat(heard, contains(new Heard.Release("a", faulty, REPLACED)));
    assertThat(
        log.stream().map(LogRecord::getThrown).toList(),
        containsInAnyOrder(valuesFailure, listenersFailure));
  }

  @Test
  void theListenersFilterAndSynchronousFlagDoNotApply() {
    List<Thread> callers = new CopyOnWriteArrayList<>();
    CacheEntryReleasedListener<String, String> listener =
        (key, value, cause) -> callers.add(Thread.currentThread());
    HoldfastCache<String, String> cache =
        cache(
            c ->
                c.addCacheEntryListenerConfiguration(
                    new MutableCacheEntryListenerConfiguration<>(
                        () -> listener, () -> event -> false, false, false)));
    cache.put("a", "one");
    cache.remove("a");
    assertThat(callers, contains(Thread.currentThread()));
  }

  @Test
  void aDeregisteredListenerHearsNoMore() {
    List<String> heard = new ArrayList<>();
    CacheEntryReleasedListener<String, String> listener = (key, value, cause) -> heard.add(value);
    MutableCacheEntryListenerConfiguration<String, String> registration =
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true);
    HoldfastCache<String, String> cache = cache();
    cache.registerCacheEntryListener(registration);
    cache.put("a", "one");
    cache.put("a", "two");
    cache.deregisterCacheEntryListener(registration);
    cache.remove("a");
    assertThat(heard, contains("one"));
  }

  private static final class Flag implements Releasable, Serializable {
    private static final long serialVersionUID = 1L;

    boolean released;

    @Override
    public void removedFromCache() {
      released = true;
    }
  }

  @Test
  void underStoreByValueItIsTheCachesOwnCopyThatIsReleased() {
    HoldfastCache<String, Flag> cache = cache(c -> c.setStoreByValue(true));
    List<Flag> heard = new ArrayList<>();
    Heard.onRelease(cache, (key, value, cause) -> heard.add(value));
    Flag original = new Flag();
    cache.put("a", original);
    Flag read = cache.get("a");
    cache.remove("a");
    assertThat(original.released, is(false));
    assertThat(read.released, is(false));
    assertThat(heard, hasSize(1));
    assertThat(heard.get(0).released, is(true));
  }
}
