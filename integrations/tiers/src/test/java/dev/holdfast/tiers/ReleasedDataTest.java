package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.aMapWithSize;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.copy.Graphs;
import dev.holdfast.copy.Picture;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Opens the folder {@code format-1}, which {@link #main} wrote with the release that introduced
 * that format. The classes here are part of the recording, so they must not change.
 */
class ReleasedDataTest {
  private static final String SETTINGS =
      "disk=256kB persistent=true disk-allow=dev.holdfast.tiers.*";
  private static final Duration LONG_LIFE = Duration.ofDays(100 * 365);

  @RegisterExtension final Rig rig = new Rig();

  record Book(String title, int pages) implements Serializable {}

  static class Item implements Serializable {
    private static final long serialVersionUID = 1L;
    long id = 7;
  }

  static final class Shelf extends Item {
    private static final long serialVersionUID = 2L;
    Book[] books = {new Book("Emma", 474), null};
  }

  /** One of each tag, and one that takes Java serialization. */
  private static List<Object> values() {
    List<Object> twice = new ArrayList<>(List.of("twice"));
    ZonedDateTime time = ZonedDateTime.parse("2020-01-02T03:04:05.000000006+01:00[Europe/Oslo]");
    return List.of(
        new Object[] {twice, twice, null},
        DayOfWeek.MONDAY,
        new Shelf(),
        "caf\u00e9",
        "\uD800",
        Long.MIN_VALUE,
        -1,
        new UUID(1, 2),
        true,
        1.5,
        2.5f,
        (short) 3,
        (byte) 4,
        'c',
        new BigDecimal("-1.50"),
        time.toInstant(),
        time.toLocalDate(),
        time.toLocalDateTime(),
        Date.from(time.toInstant()),
        new byte[] {1, 2},
        new HashSet<>(Set.of(1)),
        new LinkedHashSet<>(List.of(2, 1)),
        new HashMap<>(Map.of(1, 2)),
        List.of(1),
        List.of(1, 2, 3),
        Stream.of(1, null).toList(),
        new LinkedHashMap<>(Map.of(3, 4)),
        new long[] {5},
        new int[] {6},
        BigInteger.TEN,
        Duration.ofNanos(-1),
        time.toOffsetDateTime(),
        time,
        new TreeSet<>(Set.of("serialized")));
  }

  private static List<Object> keys() {
    return List.of("text", 1L, new UUID(3, 4), new Book("Dune", 412), new TreeSet<>(Set.of("key")));
  }

  /** Records into the directory that it is given. */
  public static void main(String[] arguments) {
    try (CacheManager manager =
        new HoldfastCachingProvider()
            .getCacheManager(null, null, Rig.settings(Path.of(arguments[0]), SETTINGS))) {
      var cache =
          (HoldfastCache<Object, Object>)
              manager.createCache(Rig.NAME, new HoldfastConfiguration<>());
      IntStream.range(0, values().size()).forEach(key -> cache.put(key, values().get(key)));
      keys().forEach(key -> cache.put(key, "old"));
      keys().forEach(key -> cache.put(key, "new"));
      cache.put("removed", "old");
      cache.remove("removed");
      cache.put("mortal", "value", EntryOptions.ttl(LONG_LIFE));
      cache.put("expired", "value", EntryOptions.ttl(Duration.ofSeconds(1)));
    }
  }

  @Test
  void format1OpensWhole() throws Exception {
    Path recording = Path.of(getClass().getResource("/format-1").toURI());
    try (Stream<Path> all = Files.walk(recording)) {
      for (Path path : all.skip(1).toList()) {
        Files.copy(path, rig.directory.resolve(recording.relativize(path)));
      }
    }
    HoldfastCache<Object, Object> cache = rig.open(SETTINGS);

    for (int key = 0; key < values().size(); key++) {
      assertThat(
          new Picture(cache.get(key)).toString(),
          is(new Picture(Graphs.roundTrip(values().get(key))).toString()));
    }
    assertThat(keys().stream().map(cache::get).toList(), everyItem(is("new")));
    assertThat(
        cache.timeToLive("mortal").orElseThrow(),
        both(lessThan(LONG_LIFE)).and(greaterThan(LONG_LIFE.dividedBy(2))));
    assertThat(Rig.contents(cache), aMapWithSize(values().size() + keys().size() + 1));
    assertThat(rig.warnings.messages(), is(empty()));
  }
}
