package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.aMapWithSize;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.EveryEvent;
import dev.holdfast.testing.FakeClock;
import dev.holdfast.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PersistenceTest {
  private static final String PERSISTENT = "disk=1MB persistent=true";

  @RegisterExtension final Rig rig = new Rig();

  private Map<Integer, String> fill(String settings, int count) {
    try (Cache<Integer, String> cache = rig.open(settings)) {
      IntStream.range(0, count).forEach(key -> cache.put(key, "first " + key));
      IntStream.range(0, count)
          .filter(key -> key % 3 == 0)
          .forEach(key -> cache.put(key, "second " + key));
      IntStream.range(0, count).filter(key -> key % 5 == 0).forEach(cache::remove);
      return Rig.contents(cache);
    }
  }

  @Test
  void aCacheReopensWithWhatItHadAndNoWarning() {
    Map<Integer, String> had = fill(PERSISTENT, 50_000);
    assertThat(Rig.contents(rig.open(PERSISTENT)), is(had));
    assertThat(rig.warnings.messages(), is(empty()));
  }

  @Test
  void manyShortRunsFillOneFile() throws IOException {
    for (int run = 0; run < 5; run++) {
      try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
        cache.put(run, "run");
      }
    }
    assertThat(rig.files(".region"), hasSize(1));
    assertThat(rig.open(PERSISTENT).size(), is(5L));
  }

  @Test
  void itOpensWholeInALargerSizeAndEvictsToFitASmallerOne() throws IOException {
    Map<Integer, String> had = fill(PERSISTENT, 10_000);
    try (Cache<Integer, String> larger = rig.open("disk=100MB persistent=true")) {
      assertThat(Rig.contents(larger), is(had));
    }
    Map<Integer, String> left = Rig.contents(rig.open("disk=256kB persistent=true"));
    assertThat(had.entrySet().containsAll(left.entrySet()), is(true));
    assertThat(left.size(), greaterThan(2000));
    assertThat(rig.bytesInFiles(), lessThanOrEqualTo(264L << 10));
  }

  @ParameterizedTest
  @ValueSource(ints = {256, 1024, 4096})
  void aFarSmallerSizeIsFilledWithWhatWasThere(int kilobytes) throws IOException {
    Map<Integer, String> had = fill("disk=500MB persistent=true", 130_000);
    String smaller = "disk=" + kilobytes + "kB persistent=true";
    Map<Integer, String> left;
    try (Cache<Integer, String> cache = rig.open(smaller)) {
      left = Rig.contents(cache);
      assertThat(rig.bytesInFiles(), lessThanOrEqualTo((kilobytes + 8L) << 10));
    }
    assertThat(had.entrySet().containsAll(left.entrySet()), is(true));
    assertThat(left.size() * 48, greaterThan(kilobytes * 900));
    assertThat(Rig.contents(rig.open(smaller)), is(left));
  }

  @Test
  void aSizeBeyondTheFileSystemIsWarnedOfAndOpensAgain() {
    long size = 2 * rig.directory.toFile().getTotalSpace();
    String settings = "disk=" + size + "B persistent=true";
    Map<Integer, String> had = fill(settings, 10);
    rig.assertWarned("would fill up");
    assertThat(Rig.contents(rig.open(settings)), is(had));
  }

  @Test
  void aLargeEntryThatIsReadOutlivesAScanAfterARestartToo() {
    try (Cache<Integer, byte[]> cache = rig.open(PERSISTENT)) {
      cache.put(-1, new byte[200_000]);
    }
    Cache<Integer, byte[]> cache = rig.open(PERSISTENT);
    for (int key = 0; key < 3000; key++) {
      assertThat(cache.get(-1).length, is(200_000));
      cache.put(key, new byte[1000]);
    }
  }

  @Test
  void deadlinesKeepRunningAndWhatExpiredMeanwhileIsAnnouncedOnce() {
    try (HoldfastCache<String, String> cache = rig.open(PERSISTENT + " housekeeping=false")) {
      cache.put("long", "b", EntryOptions.ttl(Duration.ofHours(1)));
      cache.put("short", "a", EntryOptions.ttl(Duration.ofMillis(30)));
    }
    Instant closed = Instant.now();
    Await.until("the deadline has passed", () -> Instant.now().isAfter(closed.plusMillis(40)));
    List<String> heard = new CopyOnWriteArrayList<>();
    EveryEvent<String, String> listener =
        event -> heard.add(event.getEventType() + " " + event.getKey());
    HoldfastCache<String, String> cache =
        rig.open(
            PERSISTENT,
            new HoldfastConfiguration<String, String>()
                .addCacheEntryListenerConfiguration(
                    new MutableCacheEntryListenerConfiguration<>(
                        () -> listener, null, true, true)));
    assertThat(cache.containsKey("short"), is(false));
    assertThat(
        cache.timeToLive("long").orElseThrow(),
        both(lessThan(Duration.ofHours(1).minusMillis(39)))
            .and(greaterThan(Duration.ofMinutes(59))));
    Await.until("the expiry is announced", () -> !heard.isEmpty());
    assertThat(heard, contains("EXPIRED short"));
    assertThat(cache.size(), is(1L));
  }

  @Test
  void aDeadlineThatAReadOnTheHeapHasMovedIsKept() {
    FakeClock clock = new FakeClock();
    String settings = PERSISTENT + " max-size=10 expire-after-access=1h";
    try (Cache<String, String> cache =
        rig.open(settings, new HoldfastConfiguration<String, String>().setClock(clock))) {
      cache.put("k", "v");
      cache.get("k");
      clock.advance(Duration.ofMinutes(50));
      cache.get("k");
    }
    assertThat(
        rig.open(PERSISTENT).timeToLive("k").orElseThrow(), greaterThan(Duration.ofMinutes(109)));
  }

  @Test
  void aShorterExpirySettingAppliesToWhatIsThereUnlessThatHasItsOwn() {
    try (HoldfastCache<String, String> cache = rig.open(PERSISTENT)) {
      cache.put("plain", "v");
      cache.put("own", "v", EntryOptions.ttl(Duration.ofDays(2)));
    }
    HoldfastCache<String, String> cache = rig.open(PERSISTENT + " expire-after-write=10m");
    assertThat(cache.timeToLive("plain").orElseThrow(), lessThanOrEqualTo(Duration.ofMinutes(10)));
    assertThat(cache.timeToLive("own").orElseThrow(), greaterThan(Duration.ofDays(1)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"disk=1MB", "off-heap=1MB", "max-size=10", PERSISTENT + " enabled=false"})
  void aRunThatDoesNotKeepTheFilesUpToDateEndsThem(String between) {
    fill(PERSISTENT, 100);
    try (Cache<Integer, String> cache = rig.open(between)) {
      assertThat(cache.get(1), is(nullValue()));
    }
    assertThat(rig.open(PERSISTENT).size(), is(0L));
  }

  @ParameterizedTest
  @ValueSource(strings = {"never", "20m", "1d"})
  void readsDoNotCarryAStoredEntryPastANewLimitOnItsAge(String earlierLimit) {
    fill(PERSISTENT + " expire-after-access=10m expire-after-write=" + earlierLimit, 2);
    FakeClock clock = new FakeClock();
    Cache<Integer, String> cache =
        rig.open(
            PERSISTENT + " expire-after-access=10m expire-after-write=15m",
            new HoldfastConfiguration<Integer, String>().setClock(clock));
    clock.advance(Duration.ofMinutes(8));
    assertThat(cache.get(1), is("first 1"));
    clock.advance(Duration.ofMinutes(8));
    assertThat(cache.get(1), is(nullValue()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"never", "1h"})
  void readsRenewAStoredEntryOnceBothKindsOfExpiryAreSet(String earlierLimit) {
    fill(PERSISTENT + " expire-after-write=" + earlierLimit, 2);
    FakeClock clock = new FakeClock();
    Cache<Integer, String> cache =
        rig.open(
            PERSISTENT + " expire-after-access=10m expire-after-write=1h",
            new HoldfastConfiguration<Integer, String>().setClock(clock));
    for (int read = 0; read < 7; read++) {
      clock.advance(Duration.ofMinutes(8));
      assertThat(cache.get(1), is("first 1"));
    }
    assertThat(cache.get(0), is(nullValue()));
    clock.advance(Duration.ofMinutes(8));
    assertThat(cache.get(1), is(nullValue()));
  }

  @Test
  void aTimeToIdleThatIsAddedLaterCarriesNoEntryPastItsTimeToLive() {
    fill(PERSISTENT + " expire-after-write=5m", 2);
    FakeClock clock = new FakeClock();
    Cache<Integer, String> cache =
        rig.open(
            PERSISTENT + " expire-after-access=4m expire-after-write=10m",
            new HoldfastConfiguration<Integer, String>().setClock(clock));
    clock.advance(Duration.ofMinutes(3));
    assertThat(cache.get(1), is("first 1"));
    clock.advance(Duration.ofMinutes(3));
    assertThat(cache.get(1), is(nullValue()));
  }

  @Test
  void aNewLimitOnAnEntrysAgeDoesNotStartAgainWithEachProcess() {
    Map<Integer, String> stored = fill(PERSISTENT, 2000);
    rig.open(PERSISTENT + " expire-after-access=10m expire-after-write=15m").close();
    FakeClock clock = new FakeClock();
    Cache<Integer, String> cache =
        rig.open(
            PERSISTENT + " expire-after-access=10m expire-after-write=1h",
            new HoldfastConfiguration<Integer, String>().setClock(clock));
    clock.advance(Duration.ofMinutes(8));
    assertThat(cache.getAll(stored.keySet()), is(stored));
    clock.advance(Duration.ofMinutes(8));
    assertThat(cache.getAll(stored.keySet()), is(Map.of()));
  }

  @Test
  void clearLasts() {
    fill(PERSISTENT, 100);
    try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
      cache.clear();
      cache.put(7, "after");
    }
    assertThat(Rig.contents(rig.open(PERSISTENT)), is(Map.of(7, "after")));
  }

  @Test
  void destroyCacheDeletesTheFilesOfACacheThatIsNotOpen() throws IOException {
    fill(PERSISTENT, 100);
    rig.manager(PERSISTENT).destroyCache(Rig.NAME);
    assertThat(rig.bytesInFiles(), is(0L));

    CacheManager manager = rig.manager("statistics=false");
    try (Cache<Integer, String> cache =
        manager.createCache(
            "from code",
            new HoldfastConfiguration<Integer, String>().setDisk(1 << 20).setPersistent(true))) {
      cache.put(1, "v");
    }
    manager.close();
    rig.manager("statistics=false").destroyCache("from code");
    assertThat(rig.bytesInFiles(), is(0L));
  }

  @Test
  void noNameChoosesAPathOrMeetsAnother() throws IOException {
    List<String> names =
        List.of(
            "../up",
            "/etc",
            "a/b",
            "a_b",
            "A_B",
            "",
            ".",
            "..",
            "nul",
            "\0",
            "\uD800",
            "\uD801",
            "x".repeat(5000));
    try (CacheManager manager = rig.manager(PERSISTENT)) {
      names.forEach(
          name -> manager.createCache(name, new HoldfastConfiguration<>()).put("name", name));
    }
    assertThat(
        rig.files(".region").stream().map(file -> file.getParent().getParent()).toList(),
        is(Collections.nCopies(names.size(), rig.directory)));
    CacheManager manager = rig.manager(PERSISTENT);
    names.forEach(
        name ->
            assertThat(
                manager.createCache(name, new HoldfastConfiguration<>()).get("name"), is(name)));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void filesArePrivateToTheirOwner() throws IOException {
    fill(PERSISTENT, 100);
    for (Path file : rig.files("")) {
      assertThat(
          PosixFilePermissions.toString(Files.getPosixFilePermissions(file)), is("rw-------"));
      assertThat(
          PosixFilePermissions.toString(Files.getPosixFilePermissions(file.getParent())),
          is("rwx------"));
    }
  }

  @Test
  void twoManagersMayShareADirectoryButNotAPersistentCache() {
    rig.open(PERSISTENT).put("k", "lasting");
    assertThat(
        assertThrows(CacheException.class, () -> rig.open(PERSISTENT)).getMessage(),
        stringContainsInOrder("books", rig.directory.toString(), "another manager"));
    Cache<String, String> one = rig.open("disk=1MB");
    Cache<String, String> other = rig.open("disk=1MB");
    one.put("k", "one");
    assertThat(other.get("k"), is(nullValue()));
  }

  @Test
  void theSecondMayDoWithoutTheFilesAndThenEndsTheirEntries() {
    String lenient = PERSISTENT + " holdfast.fallback.require-persistence=false";
    Cache<String, String> first = rig.open(lenient);
    first.put("k", "old");
    Cache<String, String> second = rig.open(lenient);
    second.put("k", "new");

    assertThat(List.of(first.get("k"), second.get("k")), is(List.of("old", "new")));
    rig.assertWarned("so it is not persistent here");
    first.close();
    second.close();
    try (Cache<String, String> alone = rig.open(lenient)) {
      assertThat(alone.getAndPut("k", "last"), is(nullValue()));
    }
    assertThat(rig.open(lenient).get("k"), is("last"));
  }

  @Test
  void ofTwoThatOpenItAtOnceOneDoesWithoutTheFiles() {
    String lenient = PERSISTENT + " holdfast.fallback.require-persistence=false";
    for (int round = 0; round < 20; round++) {
      try (CacheManager one = rig.manager(lenient);
          CacheManager other = rig.manager(lenient)) {
        Task<Boolean> opening = Task.start(() -> opensPersistent(one));
        boolean here = opensPersistent(other);
        assertThat(opening.get(), is(!here));
      }
    }
  }

  @SuppressWarnings("unchecked") // Class literals have no type arguments.
  private static boolean opensPersistent(CacheManager manager) {
    return manager
        .createCache(Rig.NAME, new HoldfastConfiguration<>())
        .getConfiguration(HoldfastConfiguration.class)
        .isPersistent();
  }

  @ParameterizedTest
  @ValueSource(strings = {"max-size=10", "off-heap=1MB", "disk=1MB"})
  void aManagerThatRunsACacheWithoutItsFilesEndsTheirEntriesWhicheverCameFirst(String without) {
    Cache<String, String> earlier = rig.open(without);
    assertThat(survivor(() -> {}), is(nullValue()));
    assertThat(survivor(() -> {}), is(nullValue()));
    earlier.close();

    assertThat(survivor(() -> rig.open(without).close()), is(nullValue()));
    assertThat(survivor(() -> {}), is("kept"));
  }

  /** Returns what is left of an entry when its cache is next opened. */
  private Object survivor(Runnable whileOpen) {
    try (Cache<String, String> cache = rig.open(PERSISTENT)) {
      cache.put("k", "kept");
      whileOpen.run();
    }
    try (Cache<String, String> cache = rig.open(PERSISTENT)) {
      return cache.get("k");
    }
  }

  @Test
  void anInterruptedThreadLeavesTheFilesOpen() {
    Thread.currentThread().interrupt();
    try {
      Map<Integer, String> had = fill(PERSISTENT, 100);
      assertThat(Rig.contents(rig.open(PERSISTENT)), both(is(had)).and(aMapWithSize(80)));
    } finally {
      assertThat(Thread.interrupted(), is(true));
    }
  }

  @Test
  void hibernatesTimestampsStayOnTheHeap() {
    String region = "default-update-timestamps-region";
    Cache<?, ?> byDefault =
        rig.manager(PERSISTENT + " disk-allow=com.shop.*")
            .createCache(region, new HoldfastConfiguration<>());
    assertThat(byDefault, not(instanceOf(Tiers.class)));
    assertThat(rig.warnings.messages(), is(empty()));
    HoldfastCache<?, ?> byName =
        (HoldfastCache<?, ?>)
            rig.manager(
                    "holdfast.cache."
                        + region
                        + ".disk=1MB holdfast.cache."
                        + region
                        + ".max-size=5")
                .getCache(region);
    assertThat(byName, not(instanceOf(Tiers.class)));
    assertThat(byName.maxSize(), is(0L));
    rig.assertWarned("stale query results");
  }
}
