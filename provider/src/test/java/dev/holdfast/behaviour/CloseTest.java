package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.anyOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.sameInstance;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Closing a cache ends all that it started, once, and touches nothing else. */
class CloseTest extends ClosingFixture {
  enum Closing {
    CACHE,
    DESTROY,
    MANAGER,
    PROVIDER
  }

  private void close(Closing way, Cache<?, ?> cache) {
    switch (way) {
      case CACHE -> cache.close();
      case DESTROY -> manager.destroyCache(cache.getName());
      case MANAGER -> manager.close();
      case PROVIDER -> provider.close();
    }
  }

  private static List<Thread> threadsOf(Cache<?, ?> cache) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().endsWith("-" + cache.getName()))
        .toList();
  }

  static Stream<Arguments> closings() {
    return pairs(
        List.of(Closing.values()),
        Arrays.asList(null, new IOException("a broken pipe"), new LinkageError("a missing class")));
  }

  @ParameterizedTest
  @MethodSource("closings")
  void closeClosesEachObjectOnceEvenIfAllThrow(Closing way, Throwable failure) {
    if (failure != null) {
      onClose = () -> Fault.throwAsItIs(failure);
    }
    var cache = create(closeables());
    cache.put("key", "value");
    Load.RELOAD_ALL.run(cache, "key");
    assertThat(threadsOf(cache), not(empty()));

    close(way, cache);
    close(way, cache);
    cache.close();

    assertThat(closeCounts(), is(Collections.nCopies(ROLES, 1)));
    assertThat(threadsOf(cache), empty());
    assertThat(Beans.registered(), empty());
    assertThat("events queued before the close", recorder.heard, hasSize(2));
  }

  @Test
  void objectWithSeveralRolesIsClosedOnce() {
    Object both = closeable((Object) backend, CacheLoader.class, CacheWriter.class);
    @SuppressWarnings("unchecked") // It delegates to the backend.
    var cache =
        create(
            writeThrough()
                .setCacheLoaderFactory(() -> (CacheLoader<String, String>) both)
                .setCacheWriterFactory(() -> (CacheWriter<String, String>) both));

    cache.close();

    assertThat(closeCounts(), contains(1));
  }

  @Test
  void deregisteredListenerIsClosedOnceAfterItsLastEvent() {
    recorder.hook = event -> gate.pass();
    var cache = create(strings());
    var listener = closeableListener();
    cache.registerCacheEntryListener(listener);
    cache.put("key", "value");
    gate.awaitArrivals(1);

    cache.deregisterCacheEntryListener(listener);
    assertThat(closeCounts(), contains(0, 0));
    gate.open();

    Await.untilAsserted(() -> assertThat(closeCounts(), contains(1, 1)));
    cache.close();
    assertThat(closeCounts(), contains(1, 1));
  }

  @Test
  void slowCloseNeverTouchesASuccessorOfTheSameName() {
    onClose = gate::stopFirst;
    var first = manager.createCache("books", closeables());
    Task<?> closing = run(first::close);
    gate.awaitArrivals(1);
    var second = manager.createCache("books", closeables());
    second.put("key", "value");

    gate.open();
    closing.get();
    first.close();

    assertThat(manager.getCache("books"), sameInstance(second));
    assertThat(second.get("key"), is("value"));
    assertThat(
        Beans.attribute(Beans.name("CacheStatistics", "urn.behaviour", "books"), "CachePuts"),
        is(1L));
    assertThat("objects left open", Collections.frequency(closeCounts(), 0), is(ROLES));
  }

  @ParameterizedTest
  @MethodSource(Piece.HOLDING)
  void closeFailsThoseWhoWaitForAKey(Piece piece) {
    Probe probe = new Probe(this, piece);
    probe.code = key -> gate.pass();
    run(() -> probe.trigger("key"));
    gate.awaitArrivals(1);
    Task<?> waiter =
        call(() -> piece.loads() ? probe.cache.get("key") : probe.cache.getAndPut("key", "value"))
            .settle();

    probe.cache.close();

    assertThat(chain(waiter.thrown()), hasItem(instanceOf(IllegalStateException.class)));
  }

  @ParameterizedTest
  @EnumSource
  void userCodeMayCloseItsOwnCache(Piece piece) {
    Probe probe = new Probe(this, piece);
    AtomicBoolean returned = new AtomicBoolean();
    probe.code =
        key -> {
          probe.cache.close();
          returned.set(true);
        };

    Throwable thrown = run(() -> probe.trigger("key")).thrown();

    Await.until("close returns", returned::get);
    assertThat(
        chain(thrown), anyOf(is(List.of()), hasItem(instanceOf(IllegalStateException.class))));
    Await.untilAsserted(() -> assertThat(threadsOf(probe.cache), empty()));
    probe.values.forEach(value -> assertThat("releases", value.releases.get(), is(1)));
  }

  @Test
  void closeEndsAListenerThatBlocksOnEveryEvent() {
    recorder.hook = event -> gate.pass();
    var cache = create(closeables());
    IntStream.range(0, 5).forEach(number -> cache.put("key", "value" + number));
    gate.awaitArrivals(1);

    cache.close();

    Await.untilAsserted(() -> assertThat(threadsOf(cache), empty()));
  }
}
