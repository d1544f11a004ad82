package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCachingProvider;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.inject.spi.CDI;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.CacheManager;
import javax.cache.annotation.BeanProvider;
import manager.CacheNameOnEachMethodBlogManagerImpl;
import manager.ClassLevelCacheConfigBlogManagerImpl;
import manager.UsingDefaultCacheNameBlogManagerImpl;
import org.jsr107.tck.annotation.InterceptionCacheNameOnEachMethodTest;
import org.jsr107.tck.annotation.InterceptionUsingCacheConfigTest;
import org.jsr107.tck.annotation.InterceptionUsingDefaultCacheNameTest;
import org.junit.jupiter.api.Test;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Result;
import org.junit.runner.notification.RunListener;

/**
 * Runs the official TCK's annotation tests on Weld, which finds this jar as an application would.
 * Without a {@link BeanProvider} they report success and run nothing, so each must be seen to ask
 * for a bean.
 */
class TckTest {
  private static final AtomicInteger beansAskedFor = new AtomicInteger();

  /** Found by the TCK as a service. */
  public static final class Beans implements BeanProvider {
    @Override
    public <T> T getBeanByType(Class<T> type) {
      beansAskedFor.incrementAndGet();
      return CDI.current().select(type).get();
    }
  }

  @Test
  void allTwelveAnnotationTestsRunAndPass() {
    Set<Description> ran = new HashSet<>();
    JUnitCore junit = new JUnitCore();
    junit.addListener(
        new RunListener() {
          @Override
          public void testFinished(Description test) {
            if (beansAskedFor.getAndSet(0) > 0) {
              ran.add(test);
            }
          }
        });

    try (SeContainer container =
        SeContainerInitializer.newInstance()
            .addBeanClasses(
                CacheNameOnEachMethodBlogManagerImpl.class,
                ClassLevelCacheConfigBlogManagerImpl.class,
                UsingDefaultCacheNameBlogManagerImpl.class)
            .initialize()) {
      Result result =
          junit.run(
              InterceptionCacheNameOnEachMethodTest.class,
              InterceptionUsingCacheConfigTest.class,
              InterceptionUsingDefaultCacheNameTest.class);

      assertThat(result.getFailures(), is(empty()));
      assertThat(ran, hasSize(12));
      CacheManager manager = container.select(CacheManager.class).get();
      assertThat(manager.getCachingProvider(), instanceOf(HoldfastCachingProvider.class));
      assertThat(
          manager.getCacheNames(),
          containsInAnyOrder(
              "blogManager",
              "blgMngr",
              "manager.UsingDefaultCacheNameBlogManagerImpl.getEntryCached(java.lang.String)"));
    }
  }
}
