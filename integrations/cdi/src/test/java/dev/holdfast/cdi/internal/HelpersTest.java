package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.sameInstance;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import jakarta.enterprise.inject.spi.CDI;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import jakarta.interceptor.InvocationContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Key generators and resolvers. */
class HelpersTest {
  @RegisterExtension final Application application = new Application();

  record Text(String text) implements GeneratedCacheKey {
    @Override
    public String toString() {
      return text;
    }
  }

  /** Not a bean. */
  static class LowerCase implements CacheKeyGenerator {
    @Override
    public GeneratedCacheKey generateCacheKey(CacheKeyInvocationContext<?> call) {
      Object first = call.getKeyParameters()[0].getValue();
      return first == null ? null : new Text(first.toString().toLowerCase(Locale.ROOT));
    }
  }

  /** A bean that keys by the value and remembers the call. */
  @Singleton
  static class FromValue implements CacheKeyGenerator {
    CacheKeyInvocationContext<?> seen;

    @Override
    public GeneratedCacheKey generateCacheKey(CacheKeyInvocationContext<?> call) {
      seen = call;
      return new Text("id-" + call.getValueParameter().getValue());
    }
  }

  /** A bean that only the container can create. It gives each tenant caches of its own. */
  @Singleton
  static class PerTenant implements CacheResolverFactory {
    final List<String> asked = new CopyOnWriteArrayList<>();
    private final CacheManager manager;
    volatile String tenant = "one";

    @Inject
    PerTenant(CacheManager manager) {
      this.manager = manager;
    }

    @Override
    public CacheResolver getCacheResolver(CacheMethodDetails<?> method) {
      return resolver(method.getCacheName());
    }

    @Override
    public CacheResolver getExceptionCacheResolver(CacheMethodDetails<CacheResult> method) {
      return resolver(method.getCacheAnnotation().exceptionCacheName());
    }

    private CacheResolver resolver(String name) {
      asked.add(name);
      return new CacheResolver() {
        @Override
        public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<?> call) {
          return ByNameResolverFactory.open(manager, tenant + "." + name);
        }
      };
    }
  }

  static class SubclassOfAGenerator extends FromValue {}

  @CacheDefaults(
      cacheName = "words",
      cacheKeyGenerator = LowerCase.class,
      cacheResolverFactory = PerTenant.class)
  static class Dictionary {
    @CacheResult
    String find(String word) {
      return word;
    }

    @CacheResult(exceptionCacheName = "failures")
    String fail(String word) {
      throw new IllegalStateException(word);
    }

    @CachePut(cacheKeyGenerator = FromValue.class)
    void add(int ignored, @CacheKey String word, @CacheValue StringBuilder entry) {
      entry.append(7);
    }

    @CacheRemove
    void remove(String word) {}

    @CacheRemoveAll
    void clear() {}
  }

  private Dictionary dictionary;
  private PerTenant tenants;

  @BeforeEach
  void start() {
    dictionary =
        application.start(
            Dictionary.class, PerTenant.class, FromValue.class, SubclassOfAGenerator.class);
    tenants = application.get(PerTenant.class);
  }

  @Test
  void defaultsSupplyTheGeneratorAndTheResolverOfEveryAnnotation() {
    dictionary.find("A");
    dictionary.find("B");
    assertThat(dictionary.find("a"), is("A"));

    dictionary.remove("b");
    assertThat(application.entries("one.words"), contains("a=A"));
    dictionary.clear();
    assertThat(application.entries("one.words"), is(empty()));
  }

  @Test
  void theFactoryIsAskedOnceAndTheResolverOnEveryCall() {
    dictionary.find("A");
    tenants.tenant = "two";

    assertThat(dictionary.find("a"), is("a"));
    assertThat(application.entries("two.words"), contains("a=a"));
    assertThat(tenants.asked, contains("words"));
  }

  @Test
  void racingFirstCallsAskTheFactoryOnceAndShareOneCache() throws Exception {
    int threads = 8;
    CyclicBarrier together = new CyclicBarrier(threads);
    Callable<String> call =
        () -> {
          together.await();
          return dictionary.find("A");
        };
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      for (Future<String> result : pool.invokeAll(Collections.nCopies(threads, call))) {
        assertThat(result.get(), is("A"));
      }
    } finally {
      pool.shutdown();
    }

    assertThat(tenants.asked, contains("words"));
  }

  @Test
  void exceptionsGoToTheFactorysExceptionResolver() {
    assertThrows(IllegalStateException.class, () -> dictionary.fail("A"));

    assertThat(
        application.entries("one.failures"), contains("a=java.lang.IllegalStateException: A"));
  }

  @Test
  void aMethodsOwnGeneratorWinsAndSeesWhatTheMethodAssigned() {
    dictionary.add(0, "word", new StringBuilder());

    assertThat(application.entries("one.words"), contains("id-7=7"));
  }

  @Test
  void aGeneratorIsToldAllAboutTheCall() {
    dictionary.add(3, "word", new StringBuilder());
    CacheKeyInvocationContext<?> call = generatorBean().seen;

    assertThat(call.getTarget(), is(sameInstance(dictionary)));
    assertThat(call.getMethod().getName(), is("add"));
    assertThat(call.getCacheName(), is("words"));
    assertThat(call.getCacheAnnotation(), is(instanceOf(CachePut.class)));
    assertThat(call.getAnnotations(), contains(instanceOf(CachePut.class)));
    assertThat(
        describe(call.getAllParameters()),
        contains("0 int 3", "1 String word", "2 StringBuilder 7"));
    assertThat(describe(call.getKeyParameters()), contains("1 String word"));
    assertThat(call.getValueParameter().getAnnotations(), contains(instanceOf(CacheValue.class)));
    assertThat(call.unwrap(InvocationContext.class).getMethod(), is(call.getMethod()));
    assertThrows(IllegalArgumentException.class, () -> call.unwrap(String.class));
  }

  @Test
  void aNullKeyIsBlamedOnItsGenerator() {
    CacheException failure = assertThrows(CacheException.class, () -> dictionary.find(null));

    assertThat(
        failure.getMessage(),
        stringContainsInOrder("Dictionary.find(java.lang.String)", "LowerCase returned null"));
  }

  private FromValue generatorBean() {
    return CDI.current().select(FromValue.class).stream()
        .filter(bean -> bean.getClass() == FromValue.class)
        .findAny()
        .orElseThrow();
  }

  private static List<String> describe(CacheInvocationParameter[] parameters) {
    return Arrays.stream(parameters)
        .map(
            it ->
                it.getParameterPosition()
                    + " "
                    + it.getRawType().getSimpleName()
                    + " "
                    + it.getValue())
        .toList();
  }
}
