package dev.holdfast.copy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Vector;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;

class CopierClassLoaderTest {
  private static final ClassLoader JDK = ClassLoader.getPlatformClassLoader();

  /** Loaded again by each test's own loader. */
  public static final class Order implements Serializable {
    long id = 7;
    Object lines = new Line[] {new Line(new int[] {1})};
  }

  record Line(Object quantity) implements Serializable {}

  @Test
  @SuppressWarnings("JdkObsolete") // A Vector is serialized.
  void copyHasTheOriginalsClassesFromAnyNumberOfLoaders() throws Exception {
    try (var first = loader(JDK, Order.class);
        var second = loader(JDK, Order.class)) {
      List<Object> orders = List.of(newOrder(first), newOrder(second));
      for (List<Object> source : List.of(new ArrayList<>(orders), new Vector<>(orders))) {
        List<Object> copy = new Copier("orders").copy(source);
        assertNotSame(source.get(0), copy.get(0));
        assertSame(first, copy.get(0).getClass().getClassLoader());
        assertSame(second, copy.get(1).getClass().getClassLoader());
      }
    }
  }

  @Test
  void applicationBelowTheJarIsCollected() throws Exception {
    try (var server = loader(JDK, Copier.class, CacheException.class)) {
      assertCollected(deployApplicationBelow(server));
      // The jar is still loaded, and still works.
      assertEquals(List.of(1), copyWith(server, new ArrayList<>(List.of(1))));
    }
  }

  @Test
  void applicationThatContainsTheJarIsCollected() throws Exception {
    try (var server = loader(JDK, Order.class)) {
      assertCollected(deployJarBelow(server));
    }
  }

  private static WeakReference<ClassLoader> deployApplicationBelow(ClassLoader server)
      throws Exception {
    try (var application = loader(server, Order.class)) {
      copyOften(server, newOrder(application));
      return new WeakReference<>(application);
    }
  }

  private static WeakReference<ClassLoader> deployJarBelow(ClassLoader server) throws Exception {
    try (var application = loader(server, Copier.class, CacheException.class)) {
      copyOften(application, newOrder(server));
      copyOften(
          application, new HashMap<>(Map.of("a", Arrays.asList(new int[1], Thread.State.NEW))));
      copyOften(application, Collections.unmodifiableList(new ArrayList<>()));
      return new WeakReference<>(application);
    }
  }

  /** Often enough for the JDK to specialize the method handles and reflective accessors. */
  private static void copyOften(ClassLoader jar, Object value) throws Exception {
    for (int i = 0; i < 200; i++) {
      assertNotSame(value, copyWith(jar, value));
    }
  }

  private static Object copyWith(ClassLoader jar, Object value) throws Exception {
    Class<?> type = jar.loadClass(Copier.class.getName());
    return type.getMethod("copy", Object.class)
        .invoke(type.getConstructor(String.class).newInstance("orders"), value);
  }

  private static Object newOrder(ClassLoader loader) throws Exception {
    return loader.loadClass(Order.class.getName()).getConstructor().newInstance();
  }

  private static URLClassLoader loader(ClassLoader parent, Class<?>... fromTheHomesOf) {
    return new URLClassLoader(
        Arrays.stream(fromTheHomesOf)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new),
        parent);
  }

  /** A compiler thread may hold a class for a moment, so one collection is not always enough. */
  private static void assertCollected(WeakReference<ClassLoader> loader)
      throws InterruptedException {
    for (int i = 0; i < 100 && !loader.refersTo(null); i++) {
      System.gc();
      Thread.sleep(i);
    }
    assertNull(loader.get());
  }
}
