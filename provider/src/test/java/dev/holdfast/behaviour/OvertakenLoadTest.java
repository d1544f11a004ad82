package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.HoldfastCache;
import dev.holdfast.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A load in flight loses to every write: what it read is older, so it is never stored after. */
class OvertakenLoadTest extends Fixture {
  private record Change(Consumer<HoldfastCache<String, String>> action, String leaves) {}

  private static List<Named<Change>> changes(Predicate<Write> test) {
    List<Named<Change>> changes = new ArrayList<>();
    for (Write write : Write.those(test)) {
      changes.add(
          named(write.name(), new Change(cache -> write.run(cache, "key"), write.leaves("new"))));
    }
    changes.add(named("clear", new Change(Cache::clear, null)));
    changes.add(named("removePrefix", new Change(cache -> cache.removePrefix("k"), null)));
    return changes;
  }

  private static boolean reachesAbsentKey(Write write) {
    return !write.needsEntry() || write == Write.REMOVE_ALL;
  }

  static Stream<Arguments> loadsAndChanges() {
    return pairs(Load.unclaimed(), changes(OvertakenLoadTest::reachesAbsentKey))
        .flatMap(
            pair -> either().stream().map(wired -> arguments(pair.get()[0], pair.get()[1], wired)));
  }

  static Stream<Arguments> updates() {
    return pairs(changes(write -> write != Write.PUT_IF_ABSENT), either());
  }

  static Stream<Arguments> unconditionalChanges() {
    return pairs(
        changes(write -> reachesAbsentKey(write) && write != Write.PUT_IF_ABSENT), either());
  }

  private HoldfastCache<String, String> newCache(boolean wired) {
    return create(wired ? wired() : readThrough());
  }

  /** Starts a load and holds it up once it has read "stale". */
  private Task<String> stall(Load load, Cache<String, String> cache) {
    backend.rows.put("key", "stale");
    backend.afterRead = key -> gate.stopFirst();
    Task<String> loading = call(() -> load.run(cache, "key"));
    gate.awaitArrivals(1);
    return loading;
  }

  private void finish(Task<String> loading) {
    gate.open();
    loading.get();
  }

  @ParameterizedTest
  @MethodSource("loadsAndChanges")
  void writeDuringLoadDiscardsTheLoadedValue(Load load, Change change, boolean wired) {
    var cache = newCache(wired);
    Task<String> loading = stall(load, cache);

    change.action.accept(cache);
    finish(loading);

    assertThat(contents(cache).get("key"), is(change.leaves));
    assertThat(recorder.heard.stream().map(Recorder.Heard::after).toList(), not(hasItem("stale")));
  }

  @ParameterizedTest
  @MethodSource("loadsAndChanges")
  void callerAfterTheWriteDoesNotJoinTheOldLoad(Load load, Change change, boolean wired) {
    var cache = newCache(wired);
    Task<String> loading = stall(load, cache);

    change.action.accept(cache);
    backend.rows.put("key", "new");
    assertThat(call(() -> cache.get("key")).get(), is("new"));
    finish(loading);

    assertThat(contents(cache), is(Map.of("key", "new")));
  }

  @ParameterizedTest
  @MethodSource("updates")
  void writeDuringReloadOfAPresentKeyWins(Change change, boolean wired) {
    var cache = newCache(wired);
    cache.put("key", "old");
    Task<String> loading = stall(Load.RELOAD_ALL, cache);

    change.action.accept(cache);
    finish(loading);

    assertThat(contents(cache).get("key"), is(change.leaves));
  }

  @ParameterizedTest
  @MethodSource("unconditionalChanges")
  void writeDuringAProcessorsLoadHasTheLastWord(Change change, boolean wired) {
    var cache = newCache(wired);
    Task<String> loading = stall(Load.INVOKE, cache);

    Task<?> writing = run(() -> change.action.accept(cache)).settle();
    finish(loading);
    writing.get();

    assertThat(contents(cache).get("key"), is(change.leaves));
  }

  @Test
  void writeToOneKeyOfABulkLoadSparesTheOthers() {
    var cache = newCache(false);
    backend.rows.putAll(Map.of("a", "1", "b", "2", "c", "3"));
    backend.afterRead = key -> gate.pass();
    Task<?> loading = call(() -> cache.getAll(Set.of("a", "b", "c")));
    gate.awaitArrivals(1);

    cache.remove("a");
    cache.put("b", "new");
    gate.open();
    loading.get();

    assertThat(contents(cache), is(Map.of("b", "new", "c", "3")));
  }

  @ParameterizedTest
  @EnumSource(names = {"REPLACE", "REPLACE_IF_EQUAL", "GET_AND_REPLACE", "REMOVE_IF_EQUAL"})
  void conditionalWriteThatDoesNothingSparesTheLoad(Write write) {
    var cache = newCache(true);
    Task<String> loading = stall(Load.GET, cache);

    write.run(cache, "key");
    finish(loading);

    assertThat(contents(cache), is(Map.of("key", "stale")));
  }
}
