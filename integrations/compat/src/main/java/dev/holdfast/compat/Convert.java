package dev.holdfast.compat;

import dev.holdfast.compat.plan.Printer;
import dev.holdfast.compat.service.Compat;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import javax.cache.CacheException;

/**
 * Prints the {@code holdfast.properties} that gives the same caches as an Ehcache 3 XML file, or a
 * file with a {@code caffeine.jcache} section.
 *
 * <pre>
 * java -cp ... dev.holdfast.compat.Convert ehcache.xml &gt; holdfast.properties
 * </pre>
 */
public final class Convert {
  private Convert() {}

  /** Takes the file's path. It exits with 2, and says why, if that cannot be converted. */
  public static void main(String[] arguments) {
    try {
      if (arguments.length != 1 || arguments[0].startsWith("-")) {
        throw new CacheException("Name one file: Ehcache 3's XML, or Caffeine's application.conf");
      }
      System.out.print(toProperties(Path.of(arguments[0])));
    } catch (CacheException | InvalidPathException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
  }

  /**
   * Returns the text of the settings file, in ASCII.
   *
   * @throws CacheException if the file cannot be read, or has what Holdfast cannot do
   */
  public static String toProperties(Path file) {
    return Printer.print(Compat.translate(file));
  }
}
