package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.testing.Jvm;
import dev.holdfast.testing.Warnings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.context.annotation.PropertySource;

/** Applications that have only some of the jars, each in a JVM of its own. */
class ClassPathTest {
  @RegisterExtension final Rig rig = new Rig();

  /** Answers with the bound of a file's cache, or with why it has none. */
  public static final class Application {
    private Application() {}

    public static void main(String[] arguments) throws IOException {
      Jvm.serve(
          words -> {
            try (CacheManager manager =
                new HoldfastCachingProvider()
                    .getCacheManager(Path.of(words.get(0)).toUri(), null)) {
              Cache<Object, Object> cache =
                  words.size() == 1
                      ? manager.getCache("c")
                      : manager.createCache("c", instanceOf(words.get(1)));
              return cache.unwrap(HoldfastCache.class).maxSize();
            } catch (CacheException e) {
              return e.getMessage();
            }
          });
    }

    @SuppressWarnings("unchecked")
    private static Configuration<Object, Object> instanceOf(String className) {
      try {
        return (Configuration<Object, Object>)
            Class.forName(className).asSubclass(Configuration.class).getConstructor().newInstance();
      } catch (ReflectiveOperationException e) {
        throw new LinkageError(className, e);
      }
    }
  }

  /** Answers with its warnings, the provider behind Spring's caches, or else their manager. */
  @EnableCaching
  @PropertySource(value = "file:${late:absent}", ignoreResourceNotFound = true)
  @ImportAutoConfiguration(CacheAutoConfiguration.class)
  public static final class BootApplication {
    public static void main(String[] arguments) throws IOException {
      System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE); // It drops handlers.
      Jvm.serve(
          words -> {
            try (Warnings warnings = new Warnings();
                var context =
                    SpringApplication.run(BootApplication.class, words.toArray(String[]::new))) {
              if (!warnings.messages().isEmpty()) {
                return warnings.messages();
              }
              Object manager = context.getBean("cacheManager");
              return (manager instanceof JCacheCacheManager ofJCache
                      ? ofJCache.getCacheManager().getCachingProvider()
                      : manager)
                  .getClass()
                  .getSimpleName();
            }
          });
    }
  }

  private Jvm without(String jars) throws IOException {
    return without(jars, Application.class);
  }

  private Jvm without(String jars, Class<?> main) throws IOException {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(Pattern.compile(jars).asPredicate().negate())
            .collect(Collectors.joining(File.pathSeparator));
    return rig.own(new Jvm(List.of("-cp", classPath, main.getName())));
  }

  @Test
  void filesNeedNeitherEhcacheNorCaffeineNorJaxbButATierNeedsItsJar() throws IOException {
    Jvm application = without("ehcache|caffeine|jaxb|xml\\.bind|tiers");
    assertThat(application.ask(rig.xml("<cache alias='c'><heap>5</heap></cache>")), is("5"));
    assertThat(
        application.ask(rig.write("c.conf", "caffeine.jcache.c.policy.maximum.size = 6")), is("6"));
    assertThat(
        application.ask(
            rig.write(
                "c.conf",
                "caffeine.jcache.c = ${caffeine.jcache.default} { policy.maximum.size = 7 }")),
        is("7"));
    assertThat(
        application.ask(
            rig.xml(
                "<cache alias='c'><expiry><class>"
                    + EhcacheClassesTest.ByValue.class.getName()
                    + "</class></expiry></cache>")),
        stringContainsInOrder("line 2", "org/ehcache/expiry/ExpiryPolicy", "keep the jar"));
    assertThat(
        application.ask(
            rig.xml(
                "<cache alias='c'><resources><offheap unit='MB'>1</offheap></resources></cache>")),
        stringContainsInOrder("line 2", "<offheap>", "dev.holdfast:holdfast-tiers"));
  }

  @Test
  void withoutThisJarEachMessageNamesIt() throws IOException {
    Jvm application = without("compat.target.classes");
    assertThat(
        List.of(
            application.ask(rig.xml("")),
            application.ask(rig.write("c.conf", "caffeine.jcache {}")),
            application.ask(
                rig.write("empty.properties", ""),
                "com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration")),
        everyItem(containsString("dev.holdfast:holdfast-compat")));
    assertThat(
        application.ask(rig.write("old.xml", "<ehcache></ehcache>")), containsString("Ehcache 2"));
  }

  @Test
  void springBootTakesHoldfastBesideTheOldJarUnlessItIsToldOtherwise() throws IOException {
    String ehcache = "--spring.cache.jcache.provider=org.ehcache.jsr107.EhcacheCachingProvider";
    Jvm onceOnEhcache = without("caffeine", BootApplication.class);
    assertThat(onceOnEhcache.ask(""), is("HoldfastCachingProvider"));
    assertThat(onceOnEhcache.ask(ehcache), is("EhcacheCachingProvider"));
    assertThat(
        onceOnEhcache.ask("--late=" + rig.write("late.properties", ehcache.substring(2))),
        is("EhcacheCachingProvider"));
    assertThat(onceOnEhcache.ask("--spring.cache.jcache.provider="), is("HoldfastCachingProvider"));
  }

  @Test
  void whatSpringBootGaveToPlainCaffeineIsWarnedOfOnceItGoesUnread() throws IOException {
    String spec = "--spring.cache.caffeine.spec=maximumSize=10";
    Jvm onceOnCaffeine = without("ehcache", BootApplication.class);
    assertThat(onceOnCaffeine.ask(""), is("HoldfastCachingProvider"));
    assertThat(onceOnCaffeine.ask(spec), containsString("spec has no effect"));
    assertThat(
        onceOnCaffeine.ask(spec, "--spring.cache.type=caffeine"), is("CaffeineCacheManager"));
  }

  @Test
  void springBootIsLeftAloneIfItHadSeveralProvidersBefore() throws IOException {
    assertThat(without("tiers", BootApplication.class).ask(""), is("CaffeineCacheManager"));
  }
}
