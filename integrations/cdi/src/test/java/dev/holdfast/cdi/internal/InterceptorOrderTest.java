package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import jakarta.annotation.Priority;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InterceptorBinding;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InterceptorOrderTest {
  @RegisterExtension final Application application = new Application();

  @InterceptorBinding
  @Retention(RetentionPolicy.RUNTIME)
  @interface Surrounded {}

  interface Advice {
    Object around(InvocationContext call) throws Exception;
  }

  /** What the two interceptors below do. */
  @Singleton
  static class Script {
    Advice transaction = InvocationContext::proceed;
    Advice security = InvocationContext::proceed;
  }

  @Surrounded
  @Interceptor
  @Priority(Interceptor.Priority.PLATFORM_BEFORE + 200)
  static class AtTransactionalsPriority {
    @Inject Script script;

    @AroundInvoke
    Object around(InvocationContext call) throws Exception {
      return script.transaction.around(call);
    }
  }

  @Surrounded
  @Interceptor
  @Priority(Interceptor.Priority.PLATFORM_AFTER + 1000)
  static class LateSecurityCheck {
    @Inject Script script;

    @AroundInvoke
    Object around(InvocationContext call) throws Exception {
      return script.security.around(call);
    }
  }

  @Surrounded
  @CacheDefaults(cacheName = "accounts")
  static class Accounts {
    @CacheResult
    String find(String id) {
      return "old";
    }

    @CachePut
    void update(String id, @CacheValue String value) {}

    @CacheRemove
    void delete(String id) {}

    @CacheRemoveAll(afterInvocation = false)
    void reset() {}
  }

  private Accounts accounts;
  private Script script;

  @BeforeEach
  void start() {
    accounts =
        application.start(
            Accounts.class, Script.class, AtTransactionalsPriority.class, LateSecurityCheck.class);
    script = application.get(Script.class);
    accounts.find("a");
  }

  @Test
  void aRefusedCallNeitherReadsNorWrites() {
    script.security = call -> null;

    assertThat(accounts.find("a"), is(nullValue()));
    accounts.update("a", "new");
    accounts.delete("a");
    accounts.reset();
    assertThat(application.entries("accounts"), contains("[a]=old"));
  }

  @Test
  void aWriteWaitsForTheCommit() {
    List<String> atCommit = new ArrayList<>();
    script.transaction =
        call -> {
          call.proceed();
          atCommit.addAll(application.entries("accounts"));
          return null;
        };

    accounts.update("a", "new");
    accounts.delete("a");

    assertThat(atCommit, contains("[a]=old", "[a]=new"));
    assertThat(application.entries("accounts"), is(empty()));
  }

  @Test
  void ifAnInterceptorThrowsAfterTheMethodTheOldEntryGoesAndNothingIsPut() {
    Map<Object, Object> before = new HashMap<>();
    application
        .manager()
        .getCache("accounts")
        .forEach(it -> before.put(it.getKey(), it.getValue()));
    script.transaction =
        call -> {
          call.proceed();
          throw new IllegalStateException("rolled back");
        };

    assertThrows(IllegalStateException.class, () -> accounts.update("a", "new"));
    assertThat(application.entries("accounts"), is(empty()));
    application.manager().getCache("accounts").putAll(before);
    assertThrows(IllegalStateException.class, () -> accounts.delete("a"));
    assertThat(application.entries("accounts"), is(empty()));
  }

  @Test
  void aMethodThatIsRunAfterItsCallHasReturnedStillWrites() throws Exception {
    List<InvocationContext> postponed = new ArrayList<>();
    script.transaction =
        call -> {
          postponed.add(call);
          return null;
        };

    accounts.update("a", "new");
    postponed.get(0).proceed();

    assertThat(application.entries("accounts"), contains("[a]=new"));
  }

  @Test
  @SuppressWarnings("unchecked")
  void aWriterIsNotToldToDeleteWhatIsOnlyInDoubt() {
    List<String> heard = new ArrayList<>();
    var writer =
        (CacheWriter<Object, Object>)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {CacheWriter.class},
                (proxy, method, arguments) -> heard.add(method.getName()));
    application.manager().destroyCache("accounts");
    application
        .manager()
        .createCache(
            "accounts",
            new MutableConfiguration<>().setWriteThrough(true).setCacheWriterFactory(() -> writer));
    accounts.update("a", "old");
    script.transaction =
        call -> {
          call.proceed();
          throw new IllegalStateException("rolled back");
        };

    assertThrows(IllegalStateException.class, () -> accounts.update("a", "new"));

    assertThat(heard, contains("write"));
    assertThat(application.entries("accounts"), is(empty()));
  }
}
