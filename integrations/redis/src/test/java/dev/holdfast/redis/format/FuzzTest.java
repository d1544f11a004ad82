package dev.holdfast.redis.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.testing.Jazzer;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Jazzer, in a JVM of its own, on what reads entries and events. {@code -Dfuzz.runs} makes it
 * longer.
 */
class FuzzTest {

  record Book(String title, List<Object> parts) implements Serializable {}

  /** Whatever the bytes, reading gives an object, a miss or an exception that names the entry. */
  public static final class Target {
    private static final Format<Object, Object> FORMAT =
        new Format<>(
            "holdfast",
            "books",
            new HoldfastConfiguration<>().setRedisAllow(Book.class.getName()),
            Rig.manager(),
            null);
    private static final Name NAME = FORMAT.nameOf(List.of());

    private Target() {}

    public static void fuzzerTestOneInput(byte[] bytes) {
      read(NAME, bytes);
      Change change = Change.parse(bytes);
      if (change != null) {
        read(change.name, change.after != null ? change.after : change.before);
      }
    }

    private static void read(Name name, byte[] stored) {
      for (Runnable reading :
          List.<Runnable>of(() -> FORMAT.key(name, stored), () -> FORMAT.value(name, stored))) {
        try {
          reading.run();
        } catch (UnreadableException e) {
          if (!e.getMessage().contains("cannot read " + name)) {
            throw e;
          }
        }
      }
    }
  }

  @Test
  void damageThatTheJdkAnswersWithAnErrorIsOnlyAnUnreadableEntry() {
    byte[] body = Target.FORMAT.body(List.of(), List.of("a", "b", "c"));
    byte[] entry = ByteBuffer.allocate(9 + body.length).put((byte) 1).putLong(0).put(body).array();
    // The kind of collection stands before its length. A map cannot have three parts.
    entry[new String(entry, ISO_8859_1).lastIndexOf("w\4\0\0\0\3") - 1] = 3;

    var refusal =
        assertThrows(UnreadableException.class, () -> Target.FORMAT.value(Target.NAME, entry));

    assertThat(refusal.getMessage(), containsString("length is odd"));
  }

  @Test
  void noBytesCrashOrHangTheReader(@TempDir Path folder) throws Exception {
    Path corpus = Files.createDirectory(folder.resolve("corpus"));
    List<Object> samples =
        List.of(
            "text",
            7L,
            new byte[] {1},
            new Book("Dune", List.of(BigDecimal.TEN, Instant.EPOCH, DayOfWeek.MONDAY)),
            new HashMap<>(Map.of(new UUID(1, 2), new TreeSet<>(Set.of("a")))),
            new Object[] {new long[2], new HashSet<>(Set.of(List.of(1)))},
            new BasicCacheKeyImplementation(1L, "Book", 1));
    for (int i = 0; i < samples.size(); i++) {
      byte[] body = Target.FORMAT.body(List.of(i), samples.get(i));
      byte[] entry =
          ByteBuffer.allocate(9 + body.length).put((byte) 1).putLong(0).put(body).array();
      byte[] name = Target.FORMAT.nameOf(i % 2 == 0 ? samples.get(i) : i).bytes();
      ByteBuffer event =
          ByteBuffer.allocate(18 + name.length + entry.length).put("\1c".getBytes(UTF_8));
      event.putInt(0).putInt(name.length).put(name).putInt(0).putInt(entry.length).put(entry);
      Files.write(corpus.resolve("entry" + i), entry);
      Files.write(corpus.resolve("event" + i), event.array());
    }
    Jazzer.run(
        Target.class, corpus, 30_000, "dev.holdfast.redis.format.**", "dev.holdfast.codec.**");
  }
}
