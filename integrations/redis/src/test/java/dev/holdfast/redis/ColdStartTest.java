package dev.holdfast.redis;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Rig;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ColdStartTest {
  @RegisterExtension static final Rig rig = new Rig();

  /** Runs on classes that nothing has loaded before. */
  public static final class Application implements Function<String, Object> {
    @Override
    public Object apply(String url) {
      try (CacheManager manager =
          new HoldfastCachingProvider().getCacheManager(null, getClass().getClassLoader())) {
        return manager.createCache("books", new HoldfastConfiguration<>().setRedis(url)).getName();
      }
    }
  }

  @Test
  @SuppressWarnings("unchecked") // The class is the one above.
  void loadingClassesIsNoTimeout() throws Exception {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      path.add(Path.of(entry).toUri().toURL());
    }

    ClassLoader slow =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (Thread.currentThread().getName().startsWith("lettuce")) {
              LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
            }
            return super.findClass(name);
          }
        };
    var application =
        (Function<String, Object>)
            slow.loadClass(Application.class.getName()).getConstructor().newInstance();

    var opened =
        Await.inThread(
            () -> {
              Thread.currentThread().setContextClassLoader(slow);
              return application.apply(Rig.url(rig.server().address(), "timeout=1s"));
            });

    assertThat(opened.join(), is("books"));
  }
}
