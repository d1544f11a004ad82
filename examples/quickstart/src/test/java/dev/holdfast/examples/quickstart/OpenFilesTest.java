package dev.holdfast.examples.quickstart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.Lease;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenFilesTest {
  private static final int FILES = 10;
  private static final int MAX_OPEN = 2;

  private final Queue<String> log = new ConcurrentLinkedQueue<>();
  private final CacheManager manager = Caching.getCachingProvider().getCacheManager();
  private final OpenFiles files = new OpenFiles(manager, MAX_OPEN, log::add);

  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    for (int number = 0; number < FILES; number++) {
      Files.writeString(path(number), "file " + number);
    }
  }

  @AfterEach
  void close() {
    manager.close();
  }

  @Test
  void idleFilesMakeWayWhileALeasedOneStaysOpen() throws IOException {
    try (Lease<Path, OpenFile> held = files.open(path(0))) {
      for (int number = 1; number < FILES; number++) {
        read(number);
        assertThat(count("opened") - count("closed"), lessThanOrEqualTo((long) MAX_OPEN));
      }

      assertThat(log, not(hasItem("closed 0")));
      assertThat(text(held.value()), is("file 0"));
    }
  }

  @Test
  void closingTheCacheLeavesAFileOpenForItsReader() throws IOException {
    OpenFile file;
    try (Lease<Path, OpenFile> lease = files.open(path(0))) {
      file = lease.value();
      files.close();
      assertThat(text(file), is("file 0"));
    }

    assertThat(log, contains("opened 0", "closed 0"));
    assertThrows(IOException.class, () -> text(file));
  }

  @Test
  void aMissingFileFailsItsReaderAndIsLookedForAgain() throws IOException {
    assertThrows(FileNotFoundException.class, () -> files.open(path(FILES)));

    Files.writeString(path(FILES), "late");

    assertThat(read(FILES), is("late"));
  }

  @Test
  void racingReadersNeverMeetAClosedFileAndLeaveNoneOpen() throws Exception {
    List<Callable<Void>> readers = new ArrayList<>();
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed);
      readers.add(() -> readAndForget(random));
    }
    ExecutorService pool = Executors.newFixedThreadPool(readers.size());
    try {
      for (Future<Void> reader : pool.invokeAll(readers, 1, TimeUnit.MINUTES)) {
        reader.get();
      }
    } finally {
      pool.shutdownNow();
    }
    files.close();

    assertThat(count("opened"), greaterThan((long) FILES));
    assertThat(count("closed"), is(count("opened")));
  }

  private Void readAndForget(Random random) throws IOException {
    for (int i = 0; i < 2_000; i++) {
      int number = random.nextInt(FILES);
      assertThat(read(number), is("file " + number));
      files.forget(path(random.nextInt(FILES)));
    }
    return null;
  }

  private String read(int number) throws IOException {
    try (Lease<Path, OpenFile> lease = files.open(path(number))) {
      return text(lease.value());
    }
  }

  private static String text(OpenFile file) throws IOException {
    return new String(file.read(0, 100), UTF_8);
  }

  private Path path(int number) {
    return folder.resolve(Integer.toString(number));
  }

  private long count(String event) {
    return log.stream().filter(line -> line.startsWith(event)).count();
  }
}
