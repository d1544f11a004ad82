package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.in;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Writers in JVMs of their own are killed at random moments. {@code -Dkills} sets how many times
 * each test does so.
 */
class KillTest {
  private static final int KILLS = Integer.getInteger("kills", 12);
  private static final int THREADS = 3;
  private static final int KEYS = 300;
  private static final int REMOVED = 0;
  private static final String ROOMY = "off-heap=64kB disk=256kB persistent=true max-size=10";
  private static final String CROWDED = "disk=64kB persistent=true max-size=10";

  @RegisterExtension final Rig rig = new Rig();

  /**
   * For each key, the version whose write last began and the one whose write last returned. It is a
   * mapped file, which outlives a kill as the cache's files do.
   */
  private record Ledger(IntBuffer versions) {
    static Ledger in(Path directory) throws IOException {
      try (FileChannel file =
          FileChannel.open(
              directory.resolve("ledger"),
              StandardOpenOption.CREATE,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE)) {
        return new Ledger(
            file.map(FileChannel.MapMode.READ_WRITE, 0, (2 * KEYS + 1) * Integer.BYTES)
                .asIntBuffer());
      }
    }

    void write(int key, int version, Runnable call) {
      versions.put(2 * key, version);
      VarHandle.fullFence();
      call.run();
      VarHandle.fullFence();
      versions.put(2 * key + 1, version);
      versions.put(2 * KEYS, versions.get(2 * KEYS) + 1);
    }

    List<Integer> possible(int key) {
      return List.of(versions.get(2 * key), versions.get(2 * key + 1));
    }

    int writes() {
      return versions.get(2 * KEYS);
    }
  }

  /** An enum's hash code differs from one JVM to the next. */
  record Key(Thread.State kind, int number) implements Serializable {}

  private static Object keyOf(int number) {
    return number % 2 == 0 ? "key " + number : new Key(Thread.State.NEW, number);
  }

  private static String valueOf(int version) {
    return version + ":" + "x".repeat(version % 97 == 0 ? 3000 : version % 500);
  }

  static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) throws IOException {
      Path directory = Path.of(arguments[0]);
      Ledger ledger = Ledger.in(directory);
      System.out.println("answer: starting");
      Cache<Object, String> cache =
          new HoldfastCachingProvider()
              .getCacheManager(null, null, Rig.settings(directory, arguments[1]))
              .createCache(Rig.NAME, new HoldfastConfiguration<>());
      for (int thread = 0; thread < THREADS; thread++) {
        Random random = new Random(Long.parseLong(arguments[2]) + thread);
        int own = thread;
        new Thread(() -> write((HoldfastCache<Object, String>) cache, ledger, random, own)).start();
      }
      System.out.println("answer: writing");
      Jvm.serve(words -> "");
    }

    private static void write(
        HoldfastCache<Object, String> cache, Ledger ledger, Random random, int thread) {
      while (true) {
        int number = random.nextInt(KEYS / THREADS) * THREADS + thread;
        int version = 1 + random.nextInt(1_000_000_000);
        Object key = keyOf(number);
        switch (random.nextInt(10)) {
          case 0 -> ledger.write(number, REMOVED, () -> cache.remove(key));
          case 1 ->
              ledger.write(
                  number,
                  REMOVED,
                  () -> cache.put(key, valueOf(version), EntryOptions.ttl(Duration.ZERO)));
          case 2 -> ledger.write(number, version, () -> cache.getAndPut(key, valueOf(version)));
          case 3, 4 -> cache.get(key);
          default -> ledger.write(number, version, () -> cache.put(key, valueOf(version)));
        }
      }
    }
  }

  private Jvm start(String settings, long seed) throws IOException {
    Jvm writer =
        rig.own(new Jvm(Writer.class, rig.directory.toString(), settings, Long.toString(seed)));
    assertThat(writer.answer(), is("starting"));
    return writer;
  }

  @ParameterizedTest
  @ValueSource(strings = {ROOMY, CROWDED})
  void nothingIsStaleAfterAKillAndNothingIsLostUnlessEvicted(String tiers) throws IOException {
    String settings = tiers + " expire-after-access=1h disk-allow=" + Key.class.getName();
    Ledger ledger = Ledger.in(rig.directory);
    Random random = new Random(1);
    long survivors = 0;
    for (int kill = 1; kill <= KILLS; kill++) {
      Jvm writer = start(settings, random.nextLong());
      if (kill % 6 == 0) {
        LockSupport.parkNanos(random.nextInt(300_000_000)); // Maybe while it opens the files.
      } else {
        int enough = ledger.writes() + 1 + random.nextInt(4000);
        Await.until("it has written", () -> ledger.writes() >= enough);
      }
      writer.kill();
      // A copy is checked, so that the next writer too meets the files as a kill leaves them.
      survivors +=
          check(
              rig.filesAsAKillLeavesThem(),
              settings,
              ledger,
              /* mayEvict= */ tiers.equals(CROWDED));
    }
    assertThat(survivors / KILLS, greaterThan(KEYS / 5L));
  }

  private static int check(Path directory, String settings, Ledger ledger, boolean mayEvict) {
    try (CacheManager manager =
        new HoldfastCachingProvider()
            .getCacheManager(null, null, Rig.settings(directory, settings))) {
      Cache<Object, String> cache = manager.createCache(Rig.NAME, new HoldfastConfiguration<>());
      Map<Object, String> found = Rig.contents(cache);
      for (int number = 0; number < KEYS; number++) {
        String value = found.get(keyOf(number));
        int version =
            value == null ? REMOVED : Integer.parseInt(value.substring(0, value.indexOf(':')));
        assertThat(cache.get(keyOf(number)), is(version == REMOVED ? null : valueOf(version)));
        if (value != null || !mayEvict) {
          assertThat("the version of key " + number, version, is(in(ledger.possible(number))));
          ledger.write(number, version, () -> {});
        }
      }
      return found.size();
    }
  }

  @Test
  void aDirectoryThatAnotherProcessHoldsIsRefusedByNameUntilThatEnds() throws IOException {
    Jvm writer = start("disk=1MB", 1);
    assertThat(writer.answer(), is("writing"));
    Await.until("it has written", () -> rig.directory.toFile().list().length > 2);
    assertThat(
        assertThrows(CacheException.class, () -> rig.open("disk=1MB")).getMessage(),
        stringContainsInOrder(
            "books", rig.directory.toString(), "another process", "holdfast.manager.directory"));
    writer.kill();
    rig.open("disk=1MB").close();
    assertThat("what the killed one left", rig.files(".region"), is(empty()));
  }
}
