package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Rig;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LoadsTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static HoldfastCache<String, String> readThrough(UnaryOperator<String> function) {
    CacheLoader<String, String> loader =
        new CacheLoader<>() {
          @Override
          public String load(String key) {
            return function.apply(key);
          }

          @Override
          public Map<String, String> loadAll(Iterable<? extends String> keys) {
            Map<String, String> loaded = new HashMap<>();
            keys.forEach(key -> loaded.put(key, load(key)));
            return loaded;
          }
        };
    return rig.node(
        new MutableConfiguration<String, String>()
            .setReadThrough(true)
            .setCacheLoaderFactory(() -> loader));
  }

  static Stream<Consumer<HoldfastCache<String, String>>> writes() {
    return Stream.of(
        cache -> cache.put("k", "written"),
        cache -> cache.remove("k"),
        cache -> cache.getAndRemove("k"),
        cache -> cache.removePrefix("k"),
        Cache::removeAll,
        Cache::clear);
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aLoadLosesToAnotherNodesWrite(Consumer<HoldfastCache<String, String>> write) {
    HoldfastCache<String, String> other = rig.node();
    Cache<String, String> loading =
        readThrough(
            key -> {
              write.accept(other);
              return "loaded";
            });

    assertThat(loading.get("k"), is("loaded"));
    assertThat(other.get("k"), is(not("loaded")));
    assertThat(rig.server().keys("*:[fl]:*"), is(empty()));
  }

  @Test
  void aProcessorsLoadLosesToAClear() {
    Cache<String, String> other = rig.node();
    Cache<String, String> loading =
        readThrough(
            key -> {
              other.clear();
              return "loaded";
            });

    assertThat(loading.invoke("k", (entry, arguments) -> entry.getValue()), is("loaded"));
    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void aCallerWhoArrivesAfterARemovalDoesNotJoinTheOldLoad() {
    HoldfastCache<String, String> cache = rig.node();
    Cache<String, String> other = rig.node();

    String first =
        cache.get(
            "k",
            key -> {
              other.remove("k");
              assertThat(Await.inThread(() -> cache.get("k", again -> "new")).join(), is("new"));
              return "old";
            });

    assertThat(first, is("old"));
    assertThat(other.get("k"), is("new"));
  }

  @Test
  void callersOnOneNodeShareALoad() {
    AtomicInteger loads = new AtomicInteger();
    Cache<String, String> cache =
        readThrough(
            key -> {
              eventually(() -> rig.server().calls("set"), is(4L)); // Each caller marks the load.
              return "load " + loads.incrementAndGet();
            });

    var callers = Stream.generate(() -> Await.inThread(() -> cache.get("k"))).limit(4).toList();

    assertThat(callers.stream().map(CompletableFuture::join).toList(), everyItem(is("load 1")));
    assertThat(rig.server().keys("*"), contains(Rig.ENTRY + "k}"));
  }

  @Test
  void aWaiterTakesOverFromALeaderWhoIsInterrupted() {
    HoldfastCache<String, String> cache = rig.node();
    CompletableFuture<CompletableFuture<String>> waiter = new CompletableFuture<>();

    assertThrows(
        CacheLoaderException.class,
        () ->
            cache.get(
                "k",
                key -> {
                  waiter.complete(Await.inThread(() -> cache.get("k", again -> "own")));
                  eventually(() -> rig.server().calls("set"), is(2L)); // The waiter has marked it.
                  throw new IllegalStateException(new InterruptedException());
                }));

    assertThat(waiter.join().join(), is("own"));
    assertThat(cache.get("k"), is("own"));
  }

  @Test
  void aReplacingLoadAllOvertakesAnotherNodesLoadThatBeganBeforeIt() throws Exception {
    CompletableFuture<Boolean> reloading = new CompletableFuture<>();
    CompletableFuture<Boolean> earlierHasEnded = new CompletableFuture<>();
    CompletionListenerFuture reloaded = new CompletionListenerFuture();
    Cache<String, String> other =
        readThrough(key -> reloading.complete(true) && earlierHasEnded.join() ? "new" : null);
    HoldfastCache<String, String> cache = rig.node();

    cache.get(
        "k",
        key -> {
          other.loadAll(Set.of("k"), true, reloaded);
          return reloading.join() ? "old" : null;
        });
    earlierHasEnded.complete(true);
    reloaded.get();

    assertThat(cache.get("k"), is("new"));
  }

  @Test
  void overlappingBulkLoadsLoadEachKeyOnce() {
    List<String> loaded = new CopyOnWriteArrayList<>();
    Cache<String, String> cache = readThrough(key -> loaded.add(key) ? key : null);
    List<String> keys = IntStream.range(0, 50).mapToObj(Integer::toString).toList();
    List<CompletableFuture<Map<String, String>>> callers = new ArrayList<>();
    for (int seed = 0; seed < 4; seed++) {
      List<String> order = new ArrayList<>(keys);
      Collections.shuffle(order, new Random(seed));
      callers.add(Await.inThread(() -> cache.getAll(new LinkedHashSet<>(order))));
    }

    callers.forEach(caller -> assertThat(caller.join().keySet(), is(Set.copyOf(keys))));
    assertThat(loaded, hasSize(keys.size()));
  }

  @Test
  void aFailedLoadIsNotRemembered() {
    HoldfastCache<String, String> cache = rig.node();

    assertThrows(CacheLoaderException.class, () -> cache.get("k", key -> key.substring(2)));

    assertThat(cache.get("k", key -> "v"), is("v"));
    assertThat(cache.containsKey("k"), is(true));
  }

  @Test
  void aLoadOfItsOwnKeyFailsAtOnce() {
    HoldfastCache<String, String> cache = rig.node();

    var failure =
        assertThrows(
            CacheLoaderException.class, () -> cache.get("k", key -> cache.get("k", again -> "v")));

    assertThat(failure.getMessage(), containsString("its own key"));
  }

  @Test
  void aListenerMayReadTheKeyThatWasJustRemoved() {
    Cache<String, String> cache = readThrough(key -> "loaded");
    List<String> read = new ArrayList<>();
    CacheEntryRemovedListener<String, String> listener = events -> read.add(cache.get("k"));
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));
    cache.put("k", "v");

    cache.remove("k");

    assertThat(read, contains("loaded"));
  }

  @Test
  void aReadDoesNotWaitForAnotherNodesLock() {
    Cache<String, String> loading = readThrough(key -> "loaded");
    Cache<String, String> other = rig.node();

    other.invoke(
        "k",
        (entry, arguments) -> {
          assertThat(loading.get("k"), is("loaded"));
          assertThat(
              loading.getAll(Set.of("k", "free")), is(Map.of("k", "loaded", "free", "loaded")));
          return null;
        });

    assertThat(other.getAll(Set.of("k", "free")), is(Map.of("free", "loaded")));
  }
}
