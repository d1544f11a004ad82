package dev.holdfast.tiers.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.anyOf;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.codec.Digests;
import dev.holdfast.core.Backstage;
import dev.holdfast.tiers.Rig;
import dev.holdfast.tiers.records.TierRecord;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
  private static final String PERSISTENT = "disk=256kB persistent=true";
  private static final int KEYS = 500;

  @RegisterExtension final Rig rig = new Rig();

  /** Leaves an older version of every key in the files. */
  private Map<Integer, String> fill(Cache<Integer, String> cache) {
    IntStream.range(0, KEYS).forEach(key -> cache.put(key, "stale " + key));
    IntStream.range(0, KEYS).forEach(key -> cache.put(key, "fresh " + key));
    IntStream.range(0, KEYS / 5).forEach(cache::remove);
    return Rig.contents(cache);
  }

  private Map<Integer, String> fillAndClose() {
    try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
      return fill(cache);
    }
  }

  enum Damage {
    FLIPPED,
    ZEROED,
    CUT,
    EMPTIED,
    HEADER;

    void applyTo(Path path, Random random) throws IOException {
      byte[] bytes = Files.readAllBytes(path);
      int at = 32 + 48 * (1 + random.nextInt(80)) + random.nextInt(24);
      switch (this) {
        case FLIPPED -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        case ZEROED -> Arrays.fill(bytes, at / 512 * 512, at / 512 * 512 + 512, (byte) 0);
        case CUT -> bytes = Arrays.copyOf(bytes, at / 48 * 48 - 16);
        case EMPTIED -> bytes = new byte[0];
        case HEADER -> bytes[random.nextInt(32)] ^= 1;
      }
      Files.write(path, bytes);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aDamagedFileCostsItsOwnEntriesAndAWarningAndUncoversNothingStale(Damage damage)
      throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 6; trial++) {
      boolean whileOpen = trial % 2 == 1 && damage != Damage.HEADER;
      Cache<Integer, String> cache = rig.open(PERSISTENT);
      Map<Integer, String> had = fill(cache);
      int warnings = rig.warnings.messages().size();
      List<Path> files = rig.files(".region");
      Path victim = files.get(files.size() - 2 - random.nextInt(3));
      if (!whileOpen) {
        cache.close();
      }
      damage.applyTo(victim, random);
      cache = whileOpen ? cache : rig.open(PERSISTENT);

      assertThat(had.entrySet().containsAll(Rig.contents(cache).entrySet()), is(true));
      Map<Integer, String> left = Rig.contents(cache);
      assertThat(had.size() - left.size(), both(greaterThan(0)).and(lessThanOrEqualTo(4096 / 48)));
      assertThat(rig.warnings.messages().get(warnings), containsString(victim.toString()));

      had.keySet().stream().filter(key -> key % 2 == 0).forEach(cache::remove);
      left.keySet().removeIf(key -> key % 2 == 0);
      cache.close();
      cache = rig.open(PERSISTENT);
      assertThat(Rig.contents(cache), is(left));
      cache.getCacheManager().destroyCache(Rig.NAME);
    }
  }

  @Test
  void aFileThatReadsWellAgainLaterBringsNothingBack() throws IOException {
    Cache<Integer, String> cache = rig.open(PERSISTENT);
    cache.put(1, "old");
    Path file = rig.files(".region").get(0);
    try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.seek(32 + 20);
      int good = bytes.read();
      bytes.seek(32 + 20);
      bytes.write(~good);
      assertThat(cache.remove(1), is(false));
      bytes.seek(32 + 20);
      bytes.write(good);
    }
    cache.close();
    assertThat(rig.open(PERSISTENT).get(1), is(nullValue()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aKillBetweenTheTwoStepsOfAWriteLeavesOneWholeValue(boolean torn) throws IOException {
    byte[] before;
    try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
      cache.put(1, "old");
      before = Files.readAllBytes(rig.files(".region").get(0));
      cache.put(1, "new");
    }
    Path file = rig.files(".region").get(0);
    byte[] bytes = Files.readAllBytes(file);
    System.arraycopy(before, 32, bytes, 32, 12); // The old record is not yet marked dead.
    if (torn) {
      bytes[new String(bytes, ISO_8859_1).indexOf("new")] = 0;
    }
    Files.write(file, bytes);
    try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
      assertThat(Rig.contents(cache), is(Map.of(1, "old")));
      cache.remove(1);
    }
    assertThat(rig.open(PERSISTENT).size(), is(0L));
  }

  @Test
  void aMissingFileIsNoticed() throws IOException {
    fillAndClose();
    Files.delete(rig.files(".region").get(0));
    assertThat(rig.open(PERSISTENT).size(), is(400L));
    rig.assertWarned("files are missing");
  }

  @Test
  void aKillWhileAFileIsBeingMadeIsNoDamage() throws IOException {
    Map<Integer, String> had = fillAndClose();
    Path folder = rig.files("state").get(0).getParent();
    State.open(Digests.shortOf("")).write(folder);
    Files.createFile(folder.resolve("000000009999.region"));
    assertThat(Rig.contents(rig.open(PERSISTENT)), is(had));
    assertThat(rig.warnings.messages(), is(empty()));
  }

  @Test
  void aRecordThatIsWholeAlthoughItsWriteFailedDoesNotComeBack() throws Exception {
    try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
      cache.put(0, "first");
      RandomAccessFile failsOnce =
          new RandomAccessFile(rig.files(".region").get(0).toFile(), "rw") {
            private boolean failed;

            @Override
            public void write(byte[] bytes, int start, int length) throws IOException {
              super.write(bytes, start, length);
              if (!failed) {
                failed = true;
                throw new IOException("No space left on device");
              }
            }
          };
      try (RandomAccessFile former = openFilesOf(cache).get(0)) {
        failsOnce.seek(former.getFilePointer());
      }
      Field file = FileRegion.class.getDeclaredField("file");
      file.setAccessible(true);
      file.set(regionsOf(cache).get(0), failsOnce);
      cache.put(1, "failed");
      assertThat(cache.remove(1), is(false));
    }
    assertThat(Rig.contents(rig.open(PERSISTENT)), is(Map.of(0, "first")));
  }

  @Test
  void afterACrashOfTheMachineItStartsEmpty() throws IOException {
    fillAndClose();
    new State(Digests.shortOf(""), "an earlier boot", List.of())
        .write(rig.files("state").get(0).getParent());
    assertThat(rig.open(PERSISTENT).size(), is(0L));
    assertThat(rig.files(".region"), is(empty()));
    rig.assertWarned("not closed before the machine stopped");
  }

  @Test
  void aBootThatHasNoNameIsToldByWhenItBegan() {
    assertThat(Boot.areSame("since 1000000", "since 1000040"), is(true));
    assertThat(Boot.areSame("since 1000000", "since 1030000"), is(false));
    assertThat(Boot.areSame("since 1000000", "f81d4fae"), is(false));
  }

  @Test
  void oneCopyOfTheStateIsEnoughAndNoneIsNot() throws IOException {
    Map<Integer, String> had = fillAndClose();
    Files.writeString(rig.files("state").get(0), "damaged");
    try (Cache<Integer, String> cache = rig.open(PERSISTENT)) {
      assertThat(Rig.contents(cache), is(had));
    }
    Files.delete(rig.files("state").get(0));
    Files.delete(rig.files("state.copy").get(0));
    assertThat(rig.open(PERSISTENT).size(), is(0L));
    rig.assertWarned("damaged or missing");
  }

  @Test
  void aLaterFormatIsRefusedAndLeftAsItIs() throws IOException {
    fillAndClose();
    Path state = rig.files("state").get(0);
    ByteBuffer later = ByteBuffer.wrap(Files.readAllBytes(state)).putInt(4, 2);
    later.putInt(later.limit() - 4, TierRecord.crc(later.array(), 0, later.limit() - 4));
    Files.write(state, later.array());
    long bytes = rig.bytesInFiles();
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThat(
          assertThrows(CacheException.class, () -> rig.open(PERSISTENT)).getMessage(),
          containsString("in format 2"));
    }
    assertThat(rig.bytesInFiles(), is(bytes));
  }

  @Test
  void aFailedWriteTakesTheOldValueWithItAndTheCacheCarriesOn() throws IOException {
    Cache<Integer, String> cache = rig.open(PERSISTENT + " max-size=1000");
    fill(cache);
    IntStream.range(0, KEYS).forEach(cache::get);
    for (RandomAccessFile file : openFilesOf(cache)) {
      file.close(); // Every read and write of it fails from here on.
    }
    for (int key = 0; key < KEYS; key++) {
      cache.put(key, "third");
      assertThat(cache.get(key), anyOf(is("third"), nullValue()));
    }
    Map<Integer, String> left = Rig.contents(cache);
    assertThat(left.size(), greaterThan(KEYS / 2));
    cache.close();
    assertThat(Rig.contents(rig.open(PERSISTENT)), is(left));
    rig.assertWarned("could not be written on disk");
  }

  @Test
  void aChangeThatARestartCouldUndoIsNotAcknowledged() throws IOException {
    Cache<Integer, String> cache = rig.open(PERSISTENT);
    cache.put(1, "old");
    Path file = rig.files(".region").get(0);
    openFilesOf(cache).get(0).close();
    Files.delete(file);
    Path obstacle = Files.createDirectories(file.resolve("in the way"));

    assertThat(
        assertThrows(CacheException.class, () -> cache.remove(1)).getMessage(),
        containsString("neither written nor deleted"));
    assertThat(cache.get(1), is(nullValue()));
    Files.delete(obstacle);
    cache.put(1, "new");
    assertThat(cache.get(1), is("new"));
  }

  private static List<?> regionsOf(Cache<?, ?> cache) {
    return (List<?>)
        Backstage.field(Backstage.field(Backstage.field(cache, "media"), "onDisk"), "byAge");
  }

  private static List<RandomAccessFile> openFilesOf(Cache<?, ?> cache) {
    return regionsOf(cache).stream()
        .map(region -> (RandomAccessFile) Backstage.field(region, "file"))
        .toList();
  }
}
