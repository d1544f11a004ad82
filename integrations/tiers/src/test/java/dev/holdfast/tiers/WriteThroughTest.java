package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.FakeClock;
import dev.holdfast.testing.Task;
import dev.holdfast.tiers.cache.Insides;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A kill that comes while a writer changes the source must not leave the old value behind. */
class WriteThroughTest {
  private static final String SETTINGS =
      "off-heap=64kB disk=128kB persistent=true max-size=10 expire-after-access=30s";

  @RegisterExtension final Rig rig = new Rig();

  private final FakeClock clock = new FakeClock();
  private Cache<String, String> cache;
  private Runnable inWriter = () -> {};

  private final class Writer implements CacheWriter<String, String> {
    @Override
    public void write(Cache.Entry<? extends String, ? extends String> entry) {
      if (entry.getKey().equals("k")) {
        inWriter.run();
      }
    }

    @Override
    public void writeAll(Collection<Cache.Entry<? extends String, ? extends String>> entries) {
      entries.forEach(this::write);
    }

    @Override
    public void delete(Object key) {
      inWriter.run();
    }

    @Override
    public void deleteAll(Collection<?> keys) {
      inWriter.run();
    }
  }

  @BeforeEach
  void open() {
    cache =
        rig.open(
            SETTINGS,
            new HoldfastConfiguration<String, String>()
                .setClock(clock)
                .setCacheWriterFactory(Writer::new)
                .setWriteThrough(true));
    cache.put("k", "old");
    cache.get("k");
  }

  private String afterAKill() {
    try (CacheManager manager =
        new HoldfastCachingProvider()
            .getCacheManager(null, null, Rig.settings(rig.filesAsAKillLeavesThem(), SETTINGS))) {
      return String.valueOf(manager.createCache(Rig.NAME, new HoldfastConfiguration<>()).get("k"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Stream<Consumer<Cache<String, String>>> writes() {
    return Stream.of(
        it -> it.put("k", "new"),
        it -> it.put("k", "old"),
        it -> it.putAll(Map.of("k", "new")),
        it -> it.replace("k", "old", "new"),
        it -> it.remove("k"),
        it -> it.removeAll(Set.of("k")),
        Cache::removeAll,
        it ->
            it.invoke(
                "k",
                (entry, arguments) -> {
                  entry.setValue("new");
                  return null;
                }));
  }

  @ParameterizedTest
  @MethodSource("writes")
  void theOldValueIsServedMeanwhileButWouldNotOutliveTheProcess(
      Consumer<Cache<String, String>> write) {
    List<String> seen = new ArrayList<>();
    inWriter = () -> seen.addAll(List.of(Task.start(() -> cache.get("k")).get(), afterAKill()));

    write.accept(cache);

    assertThat(seen, contains("old", "null"));
    assertThat(afterAKill(), is(String.valueOf(cache.get("k"))));
  }

  @ParameterizedTest
  @MethodSource("writes")
  void itLastsAgainIfTheWriterFails(Consumer<Cache<String, String>> write) {
    inWriter =
        () -> {
          throw new CacheWriterException("refused");
        };

    assertThrows(CacheException.class, () -> write.accept(cache));

    assertThat(afterAKill(), is("old"));
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aChangeThatMeetsAClosingCacheLeavesTheDoubt(Consumer<Cache<String, String>> write) {
    inWriter = () -> rig.own(Insides.beginClosing(cache));

    assertThrows(RuntimeException.class, () -> write.accept(cache));

    assertThat(afterAKill(), is("null"));
  }

  @Test
  void aWriteThatClosingOvertakesDoesNotReachTheWriter() {
    List<String> seen = new ArrayList<>();
    inWriter = () -> seen.add("written");

    assertThrows(
        IllegalStateException.class,
        () ->
            cache.invoke(
                "k",
                (entry, arguments) -> {
                  entry.setValue("new");
                  cache.close();
                  return null;
                }));

    seen.add(afterAKill());
    assertThat(seen, contains("old"));
  }

  @Test
  void neitherARenewalNorAMoveEndsTheDoubt() {
    List<String> seen = new ArrayList<>();
    inWriter =
        () -> {
          for (int step = 0; step < 3000; step++) {
            clock.advance(Duration.ofMillis(1));
            cache.put("other " + step % 100, "x".repeat(200));
            assertThat(cache.get("k"), is("old"));
          }
          seen.add(afterAKill());
          throw new CacheWriterException("refused");
        };

    assertThrows(CacheWriterException.class, () -> cache.put("k", "new"));

    assertThat(List.of(seen.get(0), afterAKill()), contains("null", "old"));
  }
}
