package dev.holdfast.examples.quickstart;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Lease;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.cache.CacheManager;
import javax.cache.Caching;

/** Shows when {@link OpenFiles} opens and closes a file that two readers share. */
public final class OpenFilesDemo {
  private OpenFilesDemo() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("open-files");
    Path path = Files.writeString(folder.resolve("greeting.txt"), "hello");
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager();
        OpenFiles files = new OpenFiles(manager, 100, event -> System.out.println("  " + event))) {
      System.out.println("The first reader asks for the file");
      try (Lease<Path, OpenFile> first = files.open(path)) {
        System.out.println("The second reader asks for the file");
        try (Lease<Path, OpenFile> second = files.open(path)) {
          System.out.println("The file is removed from the cache");
          files.forget(path);
          System.out.println("The second reader reads \"" + text(second) + "\" and leaves");
        }
        System.out.println("The first reader reads \"" + text(first) + "\" and leaves");
      }
    } finally {
      Files.delete(path);
      Files.delete(folder);
    }
  }

  private static String text(Lease<Path, OpenFile> lease) throws IOException {
    return new String(lease.value().read(0, 100), UTF_8);
  }
}
