package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.io.Serializable;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** By value, nothing that user code holds is ever part of the cache. */
class StoreByValueTest extends Fixture {
  private static final Map<List<String>, List<String>> STORED =
      Map.of(List.of("key"), List.of("new"));

  private final Backend<List<String>, List<String>> lists = new Backend<>();

  /** Not serializable. */
  private static final class Handle {}

  private static List<String> mutable(String member) {
    return new ArrayList<>(List.of(member));
  }

  private static void spoil(List<String> list) {
    if (list != null) {
      list.add("spoilt");
    }
  }

  private HoldfastCache<List<String>, List<String>> filled() {
    HoldfastCache<List<String>, List<String>> cache = create(configuration());
    cache.put(mutable("key"), mutable("new"));
    return cache;
  }

  private static void assertUnspoilt(Cache<List<String>, List<String>> cache) {
    assertThat(contents(cache), is(STORED));
    assertThat(cache.containsKey(List.of("key")), is(true));
  }

  @ParameterizedTest
  @MethodSource(Write.STORING)
  void keyAndValueAreCopiedOnTheWayIn(Write write) {
    Cache<List<String>, List<String>> cache = create(configuration());
    List<String> key = mutable("key");
    List<String> value = mutable("new");
    write.prepare(cache, key, mutable("old"));

    write.run(cache, key, mutable("old"), value);
    spoil(key);
    spoil(value);

    assertUnspoilt(cache);
  }

  @ParameterizedTest
  @EnumSource
  void loadedEntryIsApartFromTheCallersTheLoadersAndTheResult(Load load) {
    var cache = create(lists.loading(configuration()));
    List<String> key = mutable("key");
    List<String> row = mutable("new");
    lists.rows.put(List.of("key"), row);

    spoil(load.run(cache, key));
    spoil(key);
    spoil(row);
    spoil(lists.loads.remove().get(0));

    assertUnspoilt(cache);
  }

  @Test
  void waitersForOneLoadEachGetTheirOwnCopy() {
    var cache = create(lists.loading(configuration()));
    lists.rows.put(List.of("key"), mutable("new"));
    lists.afterRead = key -> gate.pass();
    List<Task<List<String>>> readers =
        Load.reads().stream()
            .map(read -> call(() -> read.run(cache, mutable("key"))).settle())
            .toList();

    gate.open();

    for (Task<List<String>> reader : readers) {
      assertThat(reader.get(), contains("new"));
      spoil(reader.get());
    }
    assertUnspoilt(cache);
  }

  @ParameterizedTest
  @MethodSource(Load.READS)
  void valueIsCopiedOnTheWayOut(Load read) {
    var cache = filled();

    spoil(read.run(cache, mutable("key")));

    assertUnspoilt(cache);
  }

  @Test
  void iteratorHandsOutCopies() {
    var cache = filled();

    for (Cache.Entry<List<String>, List<String>> entry : cache) {
      spoil(entry.getKey());
      spoil(entry.getValue());
    }

    assertUnspoilt(cache);
  }

  @Test
  void processorWorksOnCopies() {
    var cache = filled();
    List<String> key = mutable("key");

    cache.invoke(
        key,
        (entry, none) -> {
          entry.setValue(mutable("new"));
          spoil(entry.getKey());
          return null;
        });

    assertThat(key, contains("key"));
    assertUnspoilt(cache);
  }

  @ParameterizedTest
  @EnumSource(names = {"GET_AND_PUT", "GET_AND_REPLACE", "GET_AND_REMOVE"})
  void returnedOldValueIsApartFromTheOneInAPendingEvent(Write write) {
    Recorder<List<String>, List<String>> late = new Recorder<>();
    late.hook = event -> gate.pass();
    var cache = create(late.listening(configuration(), false));
    List<String> key = mutable("key");
    cache.put(key, mutable("old"));

    spoil(
        switch (write) {
          case GET_AND_PUT -> cache.getAndPut(key, mutable("new"));
          case GET_AND_REPLACE -> cache.getAndReplace(key, mutable("new"));
          default -> cache.getAndRemove(key);
        });
    spoil(key);
    gate.open();

    Await.until("both events arrive", () -> late.heard.size() == 2);
    assertThat(late.heard.remove().after(), is(List.of("old")));
    assertThat(late.heard.element().before(), is(List.of("old")));
    assertThat(late.heard.element().key(), is(List.of("key")));
  }

  @ParameterizedTest
  @EnumSource
  void listenersAndWritersGetCopiesOfTheirOwn(Write write) {
    Recorder<List<String>, List<String>> vandal = new Recorder<>();
    vandal.hook =
        event ->
            Stream.of(event.getKey(), event.getValue(), event.getOldValue())
                .forEach(StoreByValueTest::spoil);
    Recorder<List<String>, List<String>> witness = new Recorder<>();
    lists.afterWrite =
        key -> {
          spoil(lists.rows.remove(key));
          spoil(key);
        };
    var cache = create(lists.writing(configuration()));
    List<String> key = mutable("key");
    List<String> value = mutable("new");
    cache.registerCacheEntryListener(vandal.registration(true));
    write.prepare(cache, key, mutable("old"));
    cache.registerCacheEntryListener(witness.registration(true));

    write.run(cache, key, mutable("old"), value);

    assertThat(contents(cache), is(write.stores() ? STORED : Map.of()));
    assertThat(Map.of(key, value), is(STORED));
    assertThat(witness.heard.element().key(), is(key));
    assertThat(witness.heard.element().after(), is(write.leaves(value)));
  }

  @ParameterizedTest
  @MethodSource(Write.STORING)
  void copyIsMadeBeforeTheWriterIsCalled(Write write) {
    var cache = create(lists.writing(configuration()));
    List<String> value = mutable("new");
    write.prepare(cache, mutable("key"), mutable("old"));
    lists.beforeWrite = key -> spoil(value);

    write.run(cache, mutable("key"), mutable("old"), value);

    assertUnspoilt(cache);
    assertThat(lists.rows, is(STORED));
  }

  @ParameterizedTest
  @MethodSource(Write.STORING)
  void valueThatCannotBeCopiedIsRefusedByNameBeforeTheWriterHearsOfIt(Write write) {
    Backend<String, Object> objects = new Backend<>();
    var cache = create(objects.writing(configuration()));
    write.prepare(cache, "key", "old");
    Map<String, Object> before = contents(cache);

    Throwable thrown =
        assertThrows(
            CacheException.class, () -> write.run(cache, "key", "old", List.of(new Handle())));

    assertThat(thrown.getMessage(), containsString(Handle.class.getName()));
    assertThat(contents(cache), is(before));
    assertThat(objects.rows, is(before));
  }

  @ParameterizedTest
  @EnumSource
  void loadedValueThatCannotBeCopiedIsRefusedByName(Load load) {
    Backend<String, Object> objects = new Backend<>();
    objects.rows.put("key", new Handle());
    var cache = create(objects.loading(configuration()));

    Throwable thrown = assertThrows(CacheException.class, () -> load.run(cache, "key"));

    assertThat(thrown.getMessage(), containsString(Handle.class.getName()));
    assertThat(cache.size(), is(0L));
  }

  @Test
  void immutableShellAroundSomethingMutableIsCopied() {
    record Shell(List<StringBuilder> texts) implements Serializable {}
    Cache<String, Shell> cache = create(configuration());
    StringBuilder text = new StringBuilder("text");

    cache.put("key", new Shell(List.of(text, text)));
    text.append(", changed");
    cache.get("key").texts().get(0).append(", changed");

    List<StringBuilder> copy = cache.get("key").texts();
    assertThat(copy.toString(), is("[text, text]"));
    assertThat("shared references stay shared", copy.get(0), sameInstance(copy.get(1)));
  }

  @Test
  void copyKeepsClassesThatTheManagersLoaderCannotSee() throws Exception {
    Cache<String, Object> cache = create(configuration());
    try (URLClassLoader foreign =
        ClassLoaderLeakTest.applicationLoader(ClassLoader.getPlatformClassLoader())) {
      Class<?> type = foreign.loadClass(Application.Book.class.getName());
      Object book = type.getConstructor(int.class).newInstance(7);

      cache.put("key", new ArrayList<>(List.of(book)));

      Object copy = ((List<?>) cache.get("key")).get(0);
      assertThat(copy, allOf(instanceOf(type), is(book), not(sameInstance(book))));
    }
  }

  @ParameterizedTest
  @MethodSource(Write.STORING)
  void byReferenceNothingIsCopied(Write write) {
    Cache<String, Object> cache =
        create(this.<String, Object>configuration().setStoreByValue(false));
    Handle handle = new Handle();
    write.prepare(cache, "key", "old");

    write.run(cache, "key", "old", handle);

    Load.reads().forEach(read -> assertThat(read.run(cache, "key"), sameInstance(handle)));
  }
}
