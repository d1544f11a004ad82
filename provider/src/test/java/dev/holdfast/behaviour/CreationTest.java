package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Task;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;
import javax.cache.event.CacheEntryEventFilter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cache is made whole, or leaves nothing behind. */
class CreationTest extends ClosingFixture {
  @Test
  void ofRacingCreationsOneWinsAndTheOthersLeaveNothing() {
    for (int round = 0; round < 10; round++) {
      List<Task<Cache<String, String>>> racers =
          race(4, racer -> manager.createCache("books", closeables()));

      List<Throwable> failures =
          racers.stream().map(Task::thrown).filter(Objects::nonNull).toList();
      assertThat(failures, hasSize(3));
      assertThat(failures, everyItem(instanceOf(CacheException.class)));
      assertThat(Beans.registered(), hasSize(2));
      assertThat("objects left open", Collections.frequency(closeCounts(), 0), is(ROLES));
      manager.destroyCache("books");
    }
    assertThat(closeCounts(), everyItem(is(1)));
  }

  /** The listener's factory is the last to run. */
  private HoldfastConfiguration<String, String> endingWith(Runnable lastFactory) {
    var last = closeableListener();
    last.setCacheEntryEventFilterFactory(
        () -> {
          lastFactory.run();
          return (CacheEntryEventFilter<String, String>) event -> true;
        });
    return closeables().addCacheEntryListenerConfiguration(last);
  }

  @Test
  void cacheIsNotSeenUntilItIsWhole() {
    Task<Cache<String, String>> creating =
        call(() -> manager.createCache("books", endingWith(gate::pass)));
    gate.awaitArrivals(1);

    assertThat(manager.getCache("books"), nullValue());
    assertThat(manager.getCacheNames().iterator().hasNext(), is(false));
    assertThat(Beans.registered(), empty());
    gate.open();

    assertThat(creating.get(), sameInstance(manager.<String, String>getCache("books")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"loader", "writer", "policy", "filter"})
  void failedFactoryLeavesNothingAndFreesTheName(String role) {
    RuntimeException failure = new IllegalStateException("a factory's bug");
    var configuration =
        switch (role) {
          case "loader" -> closeables().setCacheLoaderFactory(failing(failure));
          case "writer" -> closeables().setCacheWriterFactory(failing(failure));
          case "policy" -> closeables().setExpiryPolicyFactory(failing(failure));
          default -> endingWith(failing(failure)::create);
        };

    Throwable thrown =
        assertThrows(RuntimeException.class, () -> manager.createCache("books", configuration));

    assertThat(chain(thrown), hasItem(failure));
    assertThat(closeCounts(), everyItem(is(1)));
    assertThat(Beans.registered(), empty());
    assertThat(manager.getCache("books"), nullValue());
    assertThat(manager.createCache("books", strings()).isClosed(), is(false));
  }

  private static <T> Factory<T> failing(RuntimeException failure) {
    return () -> {
      throw failure;
    };
  }

  @Test
  void managerThatClosesDuringACreationLeavesNothing() {
    Task<?> creating = call(() -> manager.createCache("books", endingWith(gate::pass)));
    gate.awaitArrivals(1);

    Task<?> closing = run(manager::close).settle();
    gate.open();
    closing.get();

    assertThat(creating.thrown(), instanceOf(IllegalStateException.class));
    assertThat(closeCounts(), everyItem(is(1)));
    assertThat(Beans.registered(), empty());
  }
}
