package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCache;
import dev.holdfast.testing.Await;
import java.io.Closeable;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;

/** Once an application has closed its manager, nothing keeps its class loader alive. */
class ClassLoaderLeakTest {
  private final Set<Thread> earlierThreads = Thread.getAllStackTraces().keySet();

  /** An application that is running. Undeploying it leaves only a weak reference. */
  private static final class Deployment {
    private URLClassLoader loader;
    private Closeable manager;

    /** Runs the application on this thread, which outlives it as a server's does. */
    Deployment(URLClassLoader loader) throws Exception {
      this.loader = loader;
      Thread self = Thread.currentThread();
      ClassLoader context = self.getContextClassLoader();
      self.setContextClassLoader(loader);
      try {
        Object application =
            loader.loadClass(Application.class.getName()).getConstructor().newInstance();
        manager = (Closeable) ((Callable<?>) application).call();
      } finally {
        self.setContextClassLoader(context);
      }
    }

    Reference<ClassLoader> undeploy() throws IOException {
      manager.close();
      loader.close();
      Reference<ClassLoader> reference = new WeakReference<>(loader);
      manager = null;
      loader = null;
      return reference;
    }
  }

  private static URLClassLoader loaderOf(ClassLoader parent, Class<?>... fromTheirJars) {
    URL[] jars =
        Stream.of(fromTheirJars)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    return new URLClassLoader(jars, parent);
  }

  static URLClassLoader applicationLoader(ClassLoader parent) {
    return loaderOf(parent, Application.class);
  }

  private List<String> newThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !earlierThreads.contains(thread))
        .map(Thread::getName)
        .filter(name -> name.startsWith("holdfast"))
        .toList();
  }

  @Test
  void applicationWithTheJarInsideItIsCollected() throws Exception {
    Deployment application =
        new Deployment(
            loaderOf(
                ClassLoader.getPlatformClassLoader(),
                Application.class,
                HoldfastCache.class,
                Cache.class));
    assertThat(newThreads(), hasItem("holdfast-housekeeper"));

    Await.untilCollected("the class loader", application.undeploy());

    assertThat(newThreads(), empty());
  }

  /** The first application's thread starts the housekeeper, which then has to outlive it. */
  @Test
  void applicationWithTheJarInAParentIsCollectedWhileAnotherKeepsTheSharedThreadAlive()
      throws Exception {
    try (URLClassLoader server =
        loaderOf(ClassLoader.getPlatformClassLoader(), HoldfastCache.class, Cache.class)) {
      Deployment first = new Deployment(applicationLoader(server));
      Deployment second = new Deployment(applicationLoader(server));

      Await.untilCollected("the first class loader", first.undeploy());
      assertThat(Collections.frequency(newThreads(), "holdfast-housekeeper"), is(1));

      Await.untilCollected("the second class loader", second.undeploy());
      assertThat(newThreads(), empty());
    }
  }
}
