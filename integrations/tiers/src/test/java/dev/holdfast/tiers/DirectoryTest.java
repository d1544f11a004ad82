package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Await;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What others do to a directory while a cache is open in it. */
@DisabledOnOs(OS.WINDOWS)
class DirectoryTest {
  private static final String PERSISTENT = "disk=1GB persistent=true";

  @RegisterExtension final Rig rig = new Rig();

  /** Another process on the directory, which puts what it is told to. */
  public static void main(String[] arguments) throws IOException {
    Cache<String, String> cache =
        new HoldfastCachingProvider()
            .getCacheManager(null, null, Rig.settings(Path.of(arguments[0]), arguments[1]))
            .createCache(Rig.NAME, new HoldfastConfiguration<>());
    Jvm.serve(words -> cache.getAndPut(words.get(0), words.get(1)));
  }

  private Jvm otherThatPuts(String settings) throws IOException {
    Jvm other = rig.own(new Jvm(DirectoryTest.class, rig.directory.toString(), settings));
    other.ask("k", "other");
    return other;
  }

  private Cache<String, String> openAndPut() {
    Cache<String, String> cache = rig.open(PERSISTENT);
    cache.put("k", "old");
    return cache;
  }

  private Map<String, String> afterRestartOf(Cache<String, String> cache) {
    cache.close();
    return Rig.contents(rig.open(PERSISTENT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"directory", "folder", "files"})
  void whatIsDeletedIsMadeAgainAndLaterWritesLast(String what) throws IOException {
    Cache<String, String> cache = openAndPut();
    Path folder = rig.files("state").get(0).getParent();
    Rig.delete(what.equals("directory") ? rig.directory : folder);
    if (what.equals("files")) {
      Files.createDirectory(folder);
    }
    Await.until(
        "a write has noticed", () -> !cache.remove("absent") && !rig.warnings.messages().isEmpty());
    cache.put("later", "v");

    rig.assertWarned("is made again");
    assertThat(afterRestartOf(cache), is(Map.of("later", "v")));
  }

  @Test
  void theLockFileAloneCostsNothing() throws IOException {
    Cache<String, String> cache = openAndPut();
    Files.delete(rig.directory.resolve("holdfast.lock"));

    assertThat(afterRestartOf(cache), is(Map.of("k", "old")));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProcessThatGetsInMeanwhileBringsNothingBack(boolean stays) throws IOException {
    Cache<String, String> cache = openAndPut();
    Rig.delete(rig.directory);
    Jvm other = otherThatPuts(PERSISTENT);
    if (!stays) {
      other.kill();
    }
    cache.remove("k");
    cache.close();
    if (stays) {
      assertThat(rig.files(".region"), hasSize(1));
      assertThat(other.ask("k", "again"), is("other"));
      other.kill();
    }

    assertThat(afterRestartOf(cache), is(Map.of()));
  }

  @Test
  void aProcessThatRunsTheCacheWithNoDiskEndsItsEntriesAtTheNextStart() throws IOException {
    Cache<String, String> cache = openAndPut();
    otherThatPuts("max-size=10");

    assertThat(afterRestartOf(cache), is(Map.of()));
    rig.assertWarned("has run elsewhere without its files");
  }

  @Test
  void soDoesOneThatWasThereFirstWhenItCloses() throws IOException {
    Cache<String, String> onTheHeap = rig.open("max-size=10");
    Jvm other = otherThatPuts(PERSISTENT);
    onTheHeap.close();
    other.kill();

    assertThat(rig.open(PERSISTENT).size(), is(0L));
  }
}
