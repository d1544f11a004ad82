package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.notNullValue;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.CacheStats;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Warnings;
import dev.holdfast.testing.Release;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Two releases of an application on one cache. */
class ChangedClassesTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String FIXED =
      "public class Book implements java.io.Serializable { static final long serialVersionUID = 1; ";

  @TempDir Path folder;

  private record Node(HoldfastCache<Object, Object> cache, ClassLoader classes) {
    Object book() {
      try {
        return classes.loadClass("Book").getConstructor().newInstance();
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("no Book", e);
      }
    }
  }

  private Node node(String source) throws IOException {
    ClassLoader classes = Release.of(folder, "Book", source);
    CacheManager manager = rig.own(new HoldfastCachingProvider().getCacheManager(null, classes));
    var configuration =
        new HoldfastConfiguration<>()
            .setRedis(rig.url())
            .setRedisAllow("Book*")
            .setStatisticsEnabled(true);
    return new Node(
        (HoldfastCache<Object, Object>) manager.createCache(Rig.CACHE, configuration), classes);
  }

  static Stream<Arguments> changes() {
    String loose = "public class Book implements java.io.Serializable { ";
    String record =
        "public record Book(%s) implements java.io.Serializable { public Book() { this(%s); } }";
    String parent = "class Books implements java.io.Serializable { int shelf; } ";
    return Stream.of(
        Arguments.of(loose + "String title; }", loose + "String title; int pages; }"),
        Arguments.of(FIXED + "String title; }", FIXED + "String title; int pages; }"),
        Arguments.of(FIXED + "String title; }", FIXED + "String name; }"),
        Arguments.of(FIXED + "Object pages = 1; }", FIXED + "Integer pages; }"),
        Arguments.of(
            FIXED + "}", parent + FIXED.replace("implements", "extends Books implements") + "}"),
        Arguments.of(
            record.formatted("int pages", "1"), record.formatted("int pages, int year", "1, 2")),
        Arguments.of(
            FIXED + "enum Kind {OLD} Kind kind = Kind.OLD; }",
            FIXED + "enum Kind {NEW} Kind kind; }"),
        Arguments.of(FIXED + "enum Gone {IT} Object part = Gone.IT; }", FIXED + "Object part; }"));
  }

  @ParameterizedTest
  @MethodSource("changes")
  void anEntryOfAChangedClassIsAMissThatIsReloadedCountedAndLoggedOnce(String before, String after)
      throws IOException {
    Node old = node(before);
    Node next = node(after);
    Warnings warnings = rig.own(new Warnings());
    old.cache.put("k", new ArrayList<>(List.of(old.book())));

    assertThat(next.cache.get("k"), is(nullValue()));
    assertThat(next.cache.get("k", key -> next.book()), is(notNullValue()));
    assertThat(next.cache.get("k").getClass(), is(next.book().getClass()));

    CacheStats stats = next.cache.stats();
    assertThat(List.of(stats.outdated(), stats.misses(), stats.hits()), contains(2L, 2L, 1L));
    assertThat(warnings.about("outdated"), contains(containsString("Book")));
  }

  @Test
  void everyCallTakesItForAbsent() throws IOException {
    Node old = node(FIXED + "String title; }");
    HoldfastCache<Object, Object> cache = node(FIXED + "}").cache;
    for (String key : List.of("a", "b", "c")) {
      old.cache.put(key, old.book());
    }
    old.cache.put(old.book(), "under a changed key");

    assertThat(cache.containsKey("a"), is(false));
    assertThat(cache.getAll(Set.of("a", "b")), is(Map.of()));
    assertThat(cache.iterator().hasNext(), is(false));
    assertThat(cache.replace("a", "v"), is(false));
    assertThat(cache.invoke("a", (entry, arguments) -> entry.exists()), is(false));
    assertThat(cache.putIfAbsent("a", "v"), is(true));
    assertThat(cache.getAndPut("b", "v"), is(nullValue()));
    assertThat(cache.removeIf(key -> true), is(2L));
    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void aLoadThatReplacesItLosesToAWriteOfTheSameBytes() throws IOException {
    Node old = node(FIXED + "String title; }");
    old.cache.put("k", old.book());

    rig.node().get("k", key -> old.cache.remove(key) && old.cache.putIfAbsent(key, old.book()));

    assertThat(rig.node().get("k"), is(nullValue()));
    assertThat(rig.server().keys("*"), hasSize(1));
  }

  record Edition(int number) implements Serializable {}

  @Test
  void aChangedValueTypeIsAMissAndListenersHearOfNoOldValue() {
    Cache<String, Object> old =
        rig.node(
            new HoldfastConfiguration<String, Object>().setRedisAllow(Edition.class.getName()));
    Cache<String, String> next =
        rig.node(new MutableConfiguration<String, String>().setTypes(String.class, String.class));
    Ear ear = Ear.on(next);

    for (Object value : List.of(1L, new Edition(1))) {
      old.put("k", value);
      assertThat(next.get("k"), is(nullValue()));
    }
    old.put("k", "text");

    eventually(ear::heard, contains("CREATED k null>text"));
  }

  @Test
  void whatACodecCannotDecodeIsAMiss() {
    Cache<Object, Object> cache =
        rig.node(new HoldfastConfiguration<>().setRedisCodecFactory(DecodingTest.PointCodec::new));
    rig.server().run("SET", Rig.ENTRY + "k}", "\1" + "\0".repeat(12) + "c\1");

    assertThat(cache.get("k"), is(nullValue()));
  }
}
