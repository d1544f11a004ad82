package dev.holdfast.redis;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCache;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.testing.Jvm;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class ModulePathTest {
  @RegisterExtension static final Rig rig = new Rig();

  /** The jars that an application would have, by how their names begin. */
  private static final Pattern RUN_TIME =
      Pattern.compile("(cache-api|lettuce|netty|reactor|reactive|redis-authx|slf4j-api).*\\.jar");

  private static final String APPLICATION =
      """
      package shop;

      public class Main {
        public static void main(String[] arguments) {
          try (var manager = javax.cache.Caching.getCachingProvider().getCacheManager()) {
            manager.getCache("books").put("k", "v");
            Module provider = manager.getClass().getModule();
            boolean open = provider.isExported("dev.holdfast.jcache", Main.class.getModule());
            System.out.println("answer: " + provider.getName() + " " + open);
          }
        }
      }
      """;

  @Test
  void theProviderOpensItsInsidesToTheRedisModuleAlone(@TempDir Path folder) throws Exception {
    List<String> modules = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (RUN_TIME.matcher(new File(entry).getName()).matches()) {
        modules.add(entry);
      }
    }
    modules.add(home(HoldfastCache.class));
    // The tests run before the real jar is made.
    String jar = folder.resolve("dev.holdfast.redis.jar").toString();
    tool("jar", "--create", "--file", jar, "-C", home(Codec.class), ".");
    modules.add(jar);
    String classes = folder.resolve("classes").toString();
    tool(
        "javac",
        "-p",
        String.join(File.pathSeparator, modules),
        "-d",
        classes,
        Files.writeString(
                folder.resolve("module-info.java"), "module shop { requires dev.holdfast; }")
            .toString(),
        Files.writeString(folder.resolve("Main.java"), APPLICATION).toString());
    modules.add(classes);

    Jvm application =
        rig.own(
            new Jvm(
                List.of(
                    "-Dholdfast.cache.books.redis=" + rig.url(),
                    "--module-path=" + String.join(File.pathSeparator, modules),
                    "--add-modules=ALL-MODULE-PATH",
                    "--module=shop/shop.Main")));

    assertThat(application.answer(), is("dev.holdfast false"));
    assertThat(rig.server().keys("*"), contains(Rig.ENTRY + "k}"));
  }

  private static String home(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
  }

  private static void tool(String name, String... arguments) {
    assertThat(
        ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments), is(0));
  }
}
