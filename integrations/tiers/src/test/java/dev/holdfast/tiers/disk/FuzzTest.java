package dev.holdfast.tiers.disk;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Refusal;
import dev.holdfast.testing.Jazzer;
import dev.holdfast.tiers.Rig;
import dev.holdfast.tiers.cache.Insides;
import dev.holdfast.tiers.encoding.Encoding;
import dev.holdfast.tiers.records.TierRecord;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Jazzer on what reads the files. */
class FuzzTest {
  private static final String SETTINGS =
      "disk=64kB persistent=true housekeeping=false disk-allow="
          + FuzzTest.class.getPackageName()
          + ".*";

  @RegisterExtension final Rig rig = new Rig();

  record Book(String title, List<Object> parts) implements Serializable {}

  static final class Shelf implements Serializable {
    private static final long serialVersionUID = 1L;
    int row;
    Book[] books = {new Book("Emma", List.of())};
  }

  private static final List<Object> SAMPLES =
      List.of(
          "text \uD800",
          new byte[] {1},
          new Book("Dune", List.of(BigDecimal.TEN, Instant.EPOCH, DayOfWeek.MONDAY)),
          new Shelf(),
          new HashMap<>(Map.of(new UUID(1, 2), new HashSet<>(Set.of(1.5, 'c')))),
          new TreeSet<>(Set.of("serialized")));

  private static Cache<Object, Object> open(Path directory) {
    Logger.getLogger("").setLevel(Level.OFF);
    return new HoldfastCachingProvider()
        .getCacheManager(null, null, Rig.settings(directory, SETTINGS))
        .createCache(Rig.NAME, new HoldfastConfiguration<>());
  }

  /** Whatever a key or value with a right checksum holds, it is an object or a miss. */
  public static final class Records {
    private static final Encoding<Object, Object> ENCODING =
        Insides.encodingOf(open(Path.of("records")));

    private Records() {}

    public static void fuzzerTestOneInput(byte[] bytes) {
      if (bytes.length > 0) {
        byte[] twice =
            ByteBuffer.allocate(TierRecord.HEAD + 2 * bytes.length)
                .position(TierRecord.HEAD)
                .put(bytes)
                .put(bytes)
                .array();
        TierRecord record =
            TierRecord.around(twice, false, TierRecord.HEAD + bytes.length, twice.length);
        ENCODING.key(record);
        ENCODING.value(record);
      }
    }
  }

  /** Whatever a file holds, the cache opens, and serves only what was stored. */
  public static final class Folders {
    private Folders() {}

    public static void fuzzerTestOneInput(byte[] bytes) throws IOException {
      try {
        State.parse(bytes);
      } catch (Refusal laterFormat) {
        // That is its answer.
      }
      Path directory = Path.of("folders");
      open(directory).getCacheManager().close();
      Path folder = PrivateFiles.list(directory, Pattern.compile("books.*")).get(0);
      Files.write(folder.resolve("000000000001.region"), bytes);
      State.closed(Digests.shortOf(""), List.of(1L)).write(folder);
      Cache<Object, Object> cache = open(directory);
      Rig.contents(cache)
          .forEach(
              (key, value) ->
                  assertThat(value.getClass(), is((Object) SAMPLES.get((Integer) key).getClass())));
      cache.put(0, SAMPLES.get(0));
      assertThat(cache.get(0), is(SAMPLES.get(0)));
      cache.getCacheManager().close();
    }
  }

  @Test
  void noRecordCrashesOrHangsTheReader() throws Exception {
    Path corpus = Files.createDirectory(rig.directory.resolve("corpus"));
    Encoding<Object, Object> encoding = Insides.encodingOf(rig.open(SETTINGS));
    for (int i = 0; i < SAMPLES.size(); i++) {
      TierRecord record = encoding.record(i, SAMPLES.get(i), false);
      Files.write(
          corpus.resolve("value" + i),
          Arrays.copyOfRange(record.bytes, record.keyEnd(), record.size()));
    }
    Jazzer.run(
        Records.class, corpus, 30_000, "dev.holdfast.tiers.encoding.**", "dev.holdfast.codec.**");
  }

  @Test
  void noFileKeepsTheCacheFromOpening() throws Exception {
    Path corpus = Files.createDirectory(rig.directory.resolve("corpus"));
    try (Cache<Object, Object> cache = rig.open(SETTINGS)) {
      IntStream.range(0, 2 * SAMPLES.size())
          .map(i -> i % SAMPLES.size())
          .forEach(i -> cache.put(i, SAMPLES.get(i)));
    }
    Files.copy(rig.files(".region").get(0), corpus.resolve("region"));
    Jazzer.run(
        Folders.class,
        corpus,
        150,
        "dev.holdfast.tiers.disk.**",
        "dev.holdfast.tiers.records.TierRecord");
  }
}
