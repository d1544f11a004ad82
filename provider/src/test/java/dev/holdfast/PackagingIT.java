package dev.holdfast;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.launch.Framework;

/** The built jar, as a class path, a module path and an OSGi framework see it. */
class PackagingIT {
  private static final String APPLICATION =
      """
      package app;

      import java.time.Duration;
      import java.util.ArrayList;
      import java.util.List;
      import javax.cache.Caching;
      import dev.holdfast.HoldfastConfiguration;

      public class Main {
        static class Book implements java.io.Serializable {
          List<String> tags = new ArrayList<>(List.of("sea"));
        }

        public static void main(String[] args) {
          try (var manager = Caching.getCachingProvider().getCacheManager()) {
            var cache = manager.createCache("books", new HoldfastConfiguration<String, Book>()
                .setExpireAfterWrite(Duration.ofMinutes(1)).setStatisticsEnabled(true));
            Book book = new Book();
            cache.put("a", book);
            book.tags.clear();
            System.out.print(cache.get("a").tags + " " + cache.getClass().getModule().getName());
          }
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void theModuleExportsThePublicApiAlone() throws Exception {
    ModuleDescriptor module =
        ModuleFinder.of(jarOf(HoldfastCache.class)).find("dev.holdfast").orElseThrow().descriptor();
    assertThat(
        module.exports().stream()
            .filter(each -> !each.isQualified())
            .map(ModuleDescriptor.Exports::source)
            .toList(),
        contains("dev.holdfast"));
  }

  @Test
  void anApplicationRunsOnTheClassPathWithoutAWarning() throws Exception {
    compile("-cp", jars(), source("Main.java", APPLICATION));
    assertThat(run("-cp", jars() + File.pathSeparator + classes(), "app.Main"), is("[sea] null"));
  }

  @Test
  void anApplicationRunsOnTheModulePathWithoutOpeningAnything() throws Exception {
    compile(
        "-p",
        jars(),
        source("module-info.java", "module app { requires dev.holdfast; }"),
        source("Main.java", APPLICATION));
    assertThat(
        run("-p", jars() + File.pathSeparator + classes(), "-m", "app/app.Main"),
        is("[sea] dev.holdfast"));
  }

  @Test
  void theBundleResolvesBesideTheApiAndCaches() throws Exception {
    Framework framework =
        new FrameworkFactory()
            .newFramework(
                Map.of(
                    "org.osgi.framework.storage",
                    folder.toString(),
                    "felix.service.urlhandlers",
                    "false"));
    framework.start();
    try {
      BundleContext context = framework.getBundleContext();
      context.installBundle(jarOf(Cache.class).toUri().toString());
      Bundle bundle = context.installBundle(jarOf(HoldfastCache.class).toUri().toString());
      bundle.start();
      assertThat(roundTrip(bundle, new ArrayList<>(List.of("sea"))), is(List.of("sea")));
    } finally {
      framework.stop();
      framework.waitForStop(10_000);
    }
  }

  /** By reflection, since the bundles have their own copies of the API's classes. */
  private static Object roundTrip(Bundle bundle, Object value) throws Exception {
    Class<?> cacheType = bundle.loadClass(Cache.class.getName());
    try (Closeable provider = (Closeable) make(bundle, HoldfastCachingProvider.class)) {
      Object manager = provider.getClass().getMethod("getCacheManager").invoke(provider);
      Object cache =
          bundle
              .loadClass(CacheManager.class.getName())
              .getMethod(
                  "createCache", String.class, bundle.loadClass(Configuration.class.getName()))
              .invoke(manager, "books", make(bundle, HoldfastConfiguration.class));
      cacheType.getMethod("put", Object.class, Object.class).invoke(cache, "a", value);
      return cacheType.getMethod("get", Object.class).invoke(cache, "a");
    }
  }

  private static Object make(Bundle bundle, Class<?> type) throws ReflectiveOperationException {
    return bundle.loadClass(type.getName()).getConstructor().newInstance();
  }

  private String source(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private String classes() {
    return folder.resolve("classes").toString();
  }

  private void compile(String... arguments) {
    String[] all =
        Stream.concat(Stream.of("-d", classes()), Stream.of(arguments)).toArray(String[]::new);
    assertThat(
        ToolProvider.findFirst("javac").orElseThrow().run(System.out, System.err, all), is(0));
  }

  private static String run(String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, "-Djava.util.logging.config.file=../.mvn/test-logging.properties");
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.contains("JAVA") && name.endsWith("OPTIONS"));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(output, process.waitFor(), is(0));
    return output;
  }

  private static String jars() throws URISyntaxException {
    return jarOf(HoldfastCache.class) + File.pathSeparator + jarOf(Cache.class);
  }

  private static Path jarOf(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}
