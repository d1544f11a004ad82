package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import jakarta.enterprise.context.ApplicationScoped;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The build runs this with OpenWebBeans on the class path in Weld's place. */
@Tag("openwebbeans")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class OpenWebBeansTest {
  @RegisterExtension final Application application = new Application();

  @ApplicationScoped
  @CacheDefaults(cacheName = "c")
  public static class Counter {
    int runs;

    @CacheResult
    public int next(String key) {
      return ++runs;
    }

    @CacheRemove
    public void forget(String key) {}
  }

  @ApplicationScoped
  public static class Misused {
    @CachePut(cacheName = "c")
    public void put(String key) {}
  }

  @Test
  void theAnnotationsWork() {
    Counter counter = application.start(Counter.class);
    assertThat(counter.getClass().getName(), containsString("Owb"));
    assertThat(List.of(counter.next("a"), counter.next("a")), contains(1, 1));

    counter.forget("a");
    assertThat(counter.next("a"), is(2));
  }

  @Test
  void aMethodOfAHiddenSuperclassIsCached() {
    InheritanceTest.Visible bean = application.start(InheritanceTest.Visible.class);

    assertThat(List.of(bean.inherited(), bean.inherited()), contains(1, 1));
  }

  @Test
  @Order(Integer.MAX_VALUE) // No container starts after one that failed to.
  void misuseFailsTheDeployment() {
    var trace = new StringWriter();
    assertThrows(RuntimeException.class, () -> application.start(Misused.class))
        .printStackTrace(new PrintWriter(trace));

    assertThat(trace.toString(), containsString("0 parameters have @CacheValue"));
  }

  @Test
  void theApplicationsOwnManagerWins() {
    application.start(Counter.class, OwnManagerTest.Own.class).next("a");

    assertThat(application.manager().getURI(), is(OwnManagerTest.NAME));
  }

  @Test
  void aBridgeThatCannotBeInterceptedIsWarnedOf() {
    List<String> warnings = new ArrayList<>();
    Logger logger = Logger.getLogger("dev.holdfast.cdi");
    logger.setFilter(record -> !warnings.add(record.getMessage()));
    try {
      application.start(InheritanceTest.Bridging.class);
    } finally {
      logger.setFilter(null);
    }

    assertThat(warnings, contains(containsString("generic interface")));
  }
}
