package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;

import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Alternative;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.Stereotype;
import jakarta.inject.Qualifier;
import jakarta.inject.Singleton;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.net.URI;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheResult;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OwnManagerTest {
  static final URI NAME = URI.create("urn:own");

  @RegisterExtension final Application application = new Application();

  @Dependent
  static class Own {
    @Produces
    @Singleton
    CacheManager manager(CachingProvider provider) {
      return provider.getCacheManager(NAME, null);
    }

    void close(@Disposes CacheManager manager) {
      manager.close();
    }
  }

  @Qualifier
  @Retention(RetentionPolicy.RUNTIME)
  @interface Spare {}

  static class Qualified {
    @Produces @Spare CacheManager spare;
  }

  @Stereotype
  @Alternative
  @Retention(RetentionPolicy.RUNTIME)
  @interface Mock {}

  @Mock
  static class NotEnabled {
    @Produces CacheManager mock;
  }

  static class Titles {
    @CacheResult(cacheName = "titles")
    String find(int id) {
      return "Emma";
    }
  }

  @Test
  void theApplicationsOwnManagerServesTheAnnotations() {
    application.start(Titles.class, Own.class).find(1);

    assertThat(application.manager().getURI(), is(NAME));
    assertThat(application.entries("titles"), contains("[1]=Emma"));
  }

  @Test
  void aManagerThatIsQualifiedOrNotEnabledDisplacesNothing() {
    application.start(Titles.class, Qualified.class, NotEnabled.class).find(1);

    assertThat(application.entries("titles"), contains("[1]=Emma"));
  }
}
