package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphLayout;

class BoundsTest {
  private static final int SIZE = 1 << 20;

  @RegisterExtension final Rig rig = new Rig();

  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "off-heap=1MB",
        "disk=1MB",
        "disk=1MB persistent=true",
        "off-heap=256kB disk=1MB persistent=true"
      })
  @interface OnEveryTier {}

  private static long directMemory() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
        .filter(pool -> pool.getName().equals("direct"))
        .mapToLong(BufferPoolMXBean::getMemoryUsed)
        .sum();
  }

  private static byte[] valueOf(int version, int length) {
    byte[] value = new byte[length];
    Arrays.fill(value, (byte) version);
    return value;
  }

  @OnEveryTier
  void valuesOfAnyLengthStayWithinTheSizeAndNoneIsStale(String tiers) throws IOException {
    long before = directMemory();
    HoldfastCache<Integer, byte[]> cache = rig.open(tiers + " max-size=20 statistics=true");
    Tiers held = cache.unwrap(Tiers.class);
    Map<Integer, byte[]> written = new HashMap<>();
    Random random = new Random(1);
    for (int step = 0; step < 30_000; step++) {
      int key = random.nextInt(1 + random.nextInt(3000));
      int dice = random.nextInt(1000);
      if (dice < 450) {
        written.put(
            key, valueOf(step, 1 + random.nextInt(dice == 0 ? 300_000 : dice < 20 ? 20_000 : 500)));
        cache.put(key, written.get(key));
      } else if (dice < 500) {
        written.remove(key);
        cache.remove(key);
      } else {
        byte[] read = cache.get(key);
        assertThat(read == null || Arrays.equals(read, written.get(key)), is(true));
      }
      assertThat(Math.max(held.offHeapBytes(), held.diskBytes()), lessThanOrEqualTo((long) SIZE));
      if (step % 1000 == 0) {
        assertThat(rig.bytesInFiles(), lessThanOrEqualTo(SIZE + 8192L));
        assertThat(directMemory() - before, lessThanOrEqualTo(SIZE + 8192L));
      }
    }
    Map<Integer, byte[]> left = Rig.contents(cache);
    left.forEach((key, value) -> assertThat(value, is(written.get(key))));
    assertThat(cache.size(), both(is((long) left.size())).and(greaterThan(500L)));
    assertThat(cache.stats().evictions(), greaterThan(0L));
    assertThat(held.heapEntries(), lessThanOrEqualTo(20L));

    cache.getCacheManager().destroyCache(Rig.NAME);
    assertThat(rig.bytesInFiles(), is(0L));
    assertThat(directMemory() - before, lessThanOrEqualTo(8192L));
  }

  @OnEveryTier
  void nothingIsEvictedWhileTheEntriesTakeTwoThirdsOfTheSize(String tiers) {
    HoldfastCache<Integer, byte[]> cache = rig.open(tiers + " statistics=true");
    int count = SIZE * 2 / 3 / 144;
    Random random = new Random(1);
    for (int step = 0; step < 10 * count; step++) {
      cache.put(step < count ? step : random.nextInt(count), new byte[100]);
    }
    assertThat(cache.stats().evictions(), is(0L));
    assertThat(cache.size(), is((long) count));
  }

  @OnEveryTier
  void aFullTierUsesNineTenthsOfItsSize(String tiers) {
    HoldfastCache<Integer, byte[]> cache = rig.open(tiers + " statistics=true");
    IntStream.range(0, 20_000).forEach(key -> cache.put(key, new byte[100]));
    assertThat(cache.size() * 144, greaterThan(SIZE * 9L / 10));
    assertThat(cache.size() + cache.stats().evictions(), is(20_000L));
  }

  @OnEveryTier
  void popularEntriesOutliveAScanOfTenTimesTheSize(String tiers) {
    HoldfastCache<Integer, byte[]> cache = rig.open(tiers + " max-size=3000");
    int popular = 2000;
    IntStream.range(0, popular).forEach(key -> cache.put(key, new byte[100]));
    IntStream.range(0, 3 * popular).forEach(key -> cache.get(key % popular));
    IntStream.range(popular, 75_000).forEach(key -> cache.get(key, missed -> new byte[100]));
    assertThat(IntStream.range(0, popular).filter(cache::containsKey).count(), is((long) popular));
  }

  @Test
  void aNewWorkingSetTakesOverFromOneThatWasPopular() {
    HoldfastCache<Integer, byte[]> cache = rig.open("off-heap=1MB");
    int count = 4300;
    long hits = 0;
    for (int round = 0; round < 16; round++) {
      int first = round < 4 ? 0 : count;
      hits = IntStream.range(first, first + count).filter(cache::containsKey).count();
      IntStream.range(first, first + count).forEach(key -> cache.get(key, missed -> new byte[100]));
    }
    assertThat(hits, greaterThan(count * 9L / 10));
  }

  @OnEveryTier
  void anEntryThatIsTooLargeTakesTheOldOneWithItAndIsLogged(String tiers) {
    HoldfastCache<String, byte[]> cache = rig.open(tiers + " max-size=10 statistics=true");
    cache.put("atlas", new byte[200_000]);
    assertThat(cache.get("atlas").length, is(200_000));
    cache.put("atlas", new byte[300_000]);
    assertThat(cache.get("atlas"), is(nullValue()));
    assertThat(cache.stats().evictions(), is(1L));
    rig.assertWarned("may take more than 256kB");
  }

  @ParameterizedTest
  @ValueSource(strings = {"off-heap=32MB", "off-heap=1MB disk=32MB"})
  void theIndexTakesUnder24BytesOfHeapAnEntry(String tiers) {
    HoldfastCache<Integer, Integer> cache = rig.open(tiers + " expire-after-write=1h");
    Object indexes =
        Backstage.field(
            Backstage.field(Backstage.field(Backstage.field(cache, "store"), "entries"), "tier"),
            "stripes");
    for (int key = 1; key <= 200_000; key++) {
      cache.put(key, key);
      if (key % 20_000 == 0) {
        assertThat(GraphLayout.parseInstance(indexes).totalSize(), lessThan(24 * cache.size()));
      }
    }
  }

  /**
   * Puts so many entries, reading the first all along, and says how many it has and if that is one.
   */
  public static void main(String[] arguments) throws IOException {
    HoldfastCache<Integer, Integer> cache =
        (HoldfastCache<Integer, Integer>)
            new HoldfastCachingProvider()
                .getCacheManager(
                    null, null, Rig.settings(Path.of(arguments[0]), "disk=1GB persistent=true"))
                .createCache(Rig.NAME, new HoldfastConfiguration<Integer, Integer>());
    Jvm.serve(
        words -> {
          for (int key = 0; key < Integer.parseInt(words.get(0)); key++) {
            cache.put(key, key);
            if (key % 1000 == 0) {
              cache.get(0);
            }
          }
          return cache.size() / 100_000 + " " + cache.containsKey(0);
        });
  }

  private String inAHeapOf(String heap, int puts) throws IOException {
    try (Jvm jvm =
        new Jvm(
            List.of(
                "-Xmx" + heap,
                "-XX:-UseSerialGC",
                "-XX:+UseG1GC",
                "-cp",
                System.getProperty("java.class.path"),
                BoundsTest.class.getName(),
                rig.directory.toString()))) {
      return jvm.ask(puts);
    }
  }

  @Test
  void indexesTakeHalfTheHeapAtMostAlsoWhenTheyAreReadAgain() throws IOException {
    // In hundred thousands, at 15 to 21 bytes a slot.
    assertThat(inAHeapOf("32m", 1_100_000), matchesPattern("[6-9] true"));
    assertThat(inAHeapOf("20m", 0), matchesPattern("[4-6] .*"));
  }

  @Test
  void theOffHeapTierServesWhatWasReadFromDisk() throws IOException {
    HoldfastCache<Integer, String> cache = rig.open("off-heap=64kB disk=1MB");
    cache.put(1, "read");
    cache.put(2, "unread");
    cache.get(1);
    Files.write(rig.files(".region").get(0), new byte[0]);
    assertThat(cache.get(1), is("read"));
    assertThat(cache.get(2), is(nullValue()));
  }

  @Test
  @EnabledForJreRange(max = JRE.JAVA_21)
  void tiersBeyondTheLimitOnDirectMemoryAreRefusedAtTheStart() {
    String most = "off-heap=" + Runtime.getRuntime().maxMemory() / 5 * 3 / 1024 + "kB";
    Cache<?, ?> first = rig.open(most);
    assertThat(
        assertThrows(CacheException.class, () -> rig.open(most)).getMessage(),
        stringContainsInOrder("books", "other caches have", "-XX:MaxDirectMemorySize="));
    first.close();
    assertThat(rig.open(most).size(), is(0L));
  }
}
