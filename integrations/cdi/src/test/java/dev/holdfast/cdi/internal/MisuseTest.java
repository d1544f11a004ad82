package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Assertions.assertThrows;

import jakarta.enterprise.inject.spi.DeploymentException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MisuseTest {
  @RegisterExtension final Application application = new Application();

  static class NeedsAnArgument implements CacheKeyGenerator {
    NeedsAnArgument(int argument) {}

    @Override
    public GeneratedCacheKey generateCacheKey(CacheKeyInvocationContext<?> call) {
      return new ArgumentsKey(call);
    }
  }

  interface Contract {
    @CacheRemove
    void onInterface(String key);

    @CacheRemove
    void repeated(String key);

    @CacheRemoveAll
    default void onDefaultMethod() {}
  }

  @CacheDefaults(cacheName = "books")
  @SuppressWarnings("UnusedMethod") // The private one is here to be refused.
  static class Wrong implements Contract {
    @CacheResult
    void noResult(int[] ids, List<String> names) {}

    @CachePut
    void noValue(String key) {}

    @CachePut
    void twoValues(@CacheValue String one, @CacheValue String two) {}

    @CachePut
    void keyAndValue(@CacheKey @CacheValue String both) {}

    @CacheRemove
    void strayValue(@CacheValue String value) {}

    @CachePut
    @CacheRemoveAll
    void twoAnnotations(@CacheValue String value) {}

    @CacheRemoveAll
    private void hidden() {}

    @CacheRemoveAll
    static void shared() {}

    @CacheResult(cachedExceptions = IOException.class)
    int listWithoutCache() {
      return 0;
    }

    @CacheResult(exceptionCacheName = "books")
    int oneCacheForBoth() {
      return 0;
    }

    @CacheRemove(cacheKeyGenerator = NeedsAnArgument.class)
    void badGenerator() {}

    @Override
    public void onInterface(String key) {}

    @Override
    @CacheRemove
    public void repeated(String key) {}
  }

  abstract static class AbstractFactory implements CacheResolverFactory {}

  @CacheDefaults(cacheResolverFactory = AbstractFactory.class)
  static class WrongDefaults {
    @CacheRemoveAll
    void badFactory() {}
  }

  @Test
  void theDeploymentFailsWithEveryMisuseAndItsMethod() {
    String message =
        assertThrows(
                DeploymentException.class,
                () -> application.start(Wrong.class, WrongDefaults.class))
            .getMessage();

    String text = "(java.lang.String): ";
    for (String expected :
        List.of(
            "@CacheResult on " + Wrong.class.getName() + ".noResult(int[],java.util.List): a void",
            "Wrong.noValue" + text + "0 parameters have @CacheValue",
            "Wrong.twoValues(java.lang.String,java.lang.String): 2 parameters have @CacheValue",
            "Wrong.keyAndValue" + text + "one parameter has both",
            "Wrong.strayValue" + text + "only @CachePut stores",
            "Wrong.twoAnnotations" + text + "it has 2 caching annotations",
            "Wrong.hidden(): a private or static method",
            "Wrong.shared(): a private or static method",
            "Wrong.listWithoutCache(): cachedExceptions does nothing alone",
            "Wrong.oneCacheForBoth(): results and exceptions would share the cache \"books\"",
            "Wrong.badGenerator(): its cacheKeyGenerator " + NeedsAnArgument.class.getName(),
            "WrongDefaults.badFactory(): its cacheResolverFactory "
                + AbstractFactory.class.getName(),
            "Contract.onInterface" + text + "it has no effect on an interface",
            "Contract.onDefaultMethod(): it has no effect on an interface")) {
      assertThat(message, containsString(expected));
    }
    assertThat(message, not(containsString("repeated")));
  }

  static class Sealed {
    @CacheResult
    final int finalMethod() {
      return 0;
    }
  }

  @Test
  void aFinalMethodIsRefusedByName() {
    assertThat(
        assertThrows(DeploymentException.class, () -> application.start(Sealed.class)).getMessage(),
        containsString("finalMethod"));
  }

  static class Nameless {
    @CacheRemove
    void forget(String key) {}

    @CacheRemove(cacheName = "books")
    void named(String key) {}
  }

  @Test
  void aWriteThatNamesNoCacheDeploysWithAWarning() {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    Handler handler = new StreamHandler(log, new SimpleFormatter());
    Logger weld = Logger.getLogger("org.jboss.weld.LiteExtensionTranslator");
    weld.addHandler(handler);
    try {
      application.start(Nameless.class);
    } finally {
      weld.removeHandler(handler);
      handler.close();
    }

    String warnings = log.toString(StandardCharsets.UTF_8);
    assertThat(warnings, containsString("Nameless.forget(java.lang.String): it names no cache"));
    assertThat(warnings, not(containsString("Nameless.named")));
  }
}
