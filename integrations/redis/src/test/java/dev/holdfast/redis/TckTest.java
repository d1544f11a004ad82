package dev.holdfast.redis;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;

import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.net.JarURLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.Result;
import org.junit.runner.manipulation.Filter;

/** Runs the official TCK, in a JVM of its own, with {@code redis} as every cache's default. */
class TckTest {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void everyTestOfTheTckPasses() throws IOException {
    Jvm tck = rig.own(new Jvm(Runner.class));

    assertThat(tck.ask(rig.url()), is("478 passed, 0 skipped, failed: []"));
    assertThat("scripts that Redis ran", rig.server().calls("evalsha"), greaterThan(1000L));
    assertThat(rig.server().calls("keys"), is(0L));
  }

  static final class Runner {
    private Runner() {}

    public static void main(String[] arguments) throws IOException {
      Jvm.serve(words -> run(words.get(0)));
    }

    private static String run(String url) {
      System.setProperty("holdfast.default.redis", url);
      System.setProperty("holdfast.default.redis-allow", "domain.**, org.jsr107.tck.**");
      // The TCK's helper servers move to a free port if their usual one is taken.
      System.setProperty("org.jsr107.tck.support.server.address", Server.HOST);
      System.setProperty("javax.cache.Cache", "dev.holdfast.HoldfastCache");
      System.setProperty(
          "javax.cache.CacheManager", "dev.holdfast.jcache.manager.HoldfastCacheManager");
      System.setProperty("javax.cache.Cache.Entry", "dev.holdfast.jcache.CacheEntry");
      Result result = new JUnitCore().run(Request.classes(testClasses()).filterWith(new NoDummy()));
      int skipped = result.getIgnoreCount() + result.getAssumptionFailureCount();
      return "%d passed, %d skipped, failed: %s"
          .formatted(
              result.getRunCount() - result.getFailureCount(),
              skipped,
              result.getFailures().toString().replace('\n', ' '));
    }

    /** All but the annotation tests, which need a CDI container. */
    private static Class<?>[] testClasses() {
      try {
        var jarOfTests =
            (JarURLConnection)
                Runner.class.getResource("/org/jsr107/tck/PutTest.class").openConnection();
        JarFile jar = jarOfTests.getJarFile();
        List<Class<?>> classes = new ArrayList<>();
        for (String file : jar.stream().map(JarEntry::getName).sorted().toList()) {
          if (file.endsWith("Test.class") && !file.contains("/annotation/")) {
            classes.add(Class.forName(file.replace(".class", "").replace('/', '.')));
          }
        }
        return classes.toArray(Class<?>[]::new);
      } catch (IOException | ClassNotFoundException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  /** That test fails by design, to show that exclusion works. */
  private static final class NoDummy extends Filter {
    @Override
    public boolean shouldRun(Description test) {
      return !"dummyTest".equals(test.getMethodName());
    }

    @Override
    public String describe() {
      return "all but dummyTest";
    }
  }
}
