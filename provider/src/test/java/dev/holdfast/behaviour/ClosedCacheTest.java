package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.instanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Releasable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A closed cache does nothing, by any path, and its manager no longer lists it. */
class ClosedCacheTest extends Fixture {
  /** JCache keeps these working; and leases, which {@code stats} counts, outlive their cache. */
  private static final Set<String> STILL_ANSWER =
      Set.of(
          "getName",
          "getCacheManager",
          "getConfiguration",
          "isClosed",
          "close",
          "unwrap",
          "stats",
          "redisState");

  static List<Method> methods() {
    return Stream.of(HoldfastCache.class.getMethods())
        .filter(method -> !STILL_ANSWER.contains(method.getName()))
        .toList();
  }

  private static Object argumentOf(Class<?> type) {
    Map<Class<?>, Object> plain =
        Map.of(
            Object.class,
            "key",
            String.class,
            "key",
            long.class,
            1L,
            boolean.class,
            true,
            Object[].class,
            new Object[0],
            Set.class,
            Set.of("key"),
            Map.class,
            Map.of("key", "value"),
            EntryOptions.class,
            EntryOptions.defaults());
    return plain.containsKey(type)
        ? plain.get(type)
        : Proxy.newProxyInstance(
            ClosedCacheTest.class.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> null);
  }

  private static Throwable failureOf(Method method, Cache<?, ?> cache) {
    Object[] arguments =
        Stream.of(method.getParameterTypes()).map(ClosedCacheTest::argumentOf).toArray();
    return assertThrows(InvocationTargetException.class, () -> method.invoke(cache, arguments))
        .getCause();
  }

  @ParameterizedTest
  @MethodSource("methods")
  void everyMethodThrowsOnceItsShortcutHasBeenUsed(Method method) {
    var cache = create(strings().setStoreByValue(false));
    cache.put("key", "value");
    cache.put("key", cache.get("key"));

    cache.close();

    assertThat(failureOf(method, cache), instanceOf(IllegalStateException.class));
  }

  @Test
  void noHitIsServedWhileClosingIsStillEmptyingTheCache() {
    var cache = create(configuration().setStoreByValue(false).setSegments(16));
    IntStream.range(0, 100).forEach(key -> cache.put(key, (Releasable) gate::pass));
    run(cache::close);
    gate.awaitArrivals(1);

    IntStream.range(0, 100)
        .forEach(key -> assertThrows(IllegalStateException.class, () -> cache.get(key)));
  }

  @Test
  void anIterationThatClosingCutsShortDoesNotLookComplete() {
    var cache = create(strings());
    cache.putAll(Map.of("a", "one", "b", "two"));
    Iterator<?> entries = cache.iterator();
    entries.next();

    cache.close();

    assertThrows(IllegalStateException.class, entries::hasNext);
  }

  @Test
  void aCacheThatTheSettingsNameIsNotListedFromItsClosingUntilItIsOpenedAgain() {
    Properties settings = new Properties();
    for (String name : List.of("closed", "destroyed", "never-opened", "untouched")) {
      settings.setProperty("holdfast.cache." + name + ".max-size", "10");
    }
    CacheManager declaring = provider.getCacheManager(URI.create("urn:declaring"), null, settings);

    declaring.getCache("closed").close();
    declaring.getCache("destroyed");
    declaring.destroyCache("destroyed");
    declaring.destroyCache("never-opened");

    assertThat(declaring.getCacheNames(), contains("untouched"));
    declaring.getCache("closed");
    assertThat(declaring.getCacheNames(), contains("closed", "untouched"));
  }
}
