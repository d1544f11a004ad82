package dev.holdfast.testing;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;

/** Compiles one release of an application's classes. */
public final class Release {
  private Release() {}

  /** Returns a loader of its own for the source, whose only public class has that name. */
  public static ClassLoader of(Path parent, String name, String source) throws IOException {
    Path folder = Files.createTempDirectory(parent, "release");
    Path file = Files.writeString(folder.resolve(name + ".java"), source);
    assertThat(
        ToolProvider.findFirst("javac")
            .orElseThrow()
            .run(System.out, System.err, "-proc:none", file.toString()),
        is(0));
    return new URLClassLoader(new URL[] {folder.toUri().toURL()}, Release.class.getClassLoader());
  }
}
