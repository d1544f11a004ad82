package dev.holdfast.cdi.internal.optional;

import dev.holdfast.cdi.internal.Libraries;
import jakarta.enterprise.inject.spi.CDI;
import java.util.Map;
import java.util.UUID;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.internal.SessionFactoryRegistry;
import org.hibernate.service.spi.ServiceContributor;

/**
 * Puts Hibernate's regions in the application's cache manager, if the settings ask for that.
 * Quarkus has no setting for the region factory, but a contributed service outranks its own.
 */
public class SecondLevelCache implements ServiceContributor {
  /** Called by Hibernate. */
  public SecondLevelCache() {}

  @Override
  public void contribute(StandardServiceRegistryBuilder registry) {
    if (Libraries.servesHibernate()) {
      Regions.addTo(registry);
    }
  }

  private static final class Regions extends JCacheRegionFactory {
    private static final long serialVersionUID = 1;

    private final String id = UUID.randomUUID().toString();

    static void addTo(StandardServiceRegistryBuilder registry) {
      registry.addService(RegionFactory.class, new Regions());
    }

    @Override
    protected CacheManager resolveCacheManager(
        SessionFactoryOptions options, Map<String, Object> settings) {
      return CDI.current().select(CacheManager.class).get();
    }

    /**
     * Redis mode learns a region's mapping from Hibernate's registry of session factories, which
     * Quarkus leaves empty.
     */
    @Override
    protected Cache<Object, Object> getOrCreateCache(
        String region, SessionFactoryImplementor factory) {
      inRegistry(
          () -> SessionFactoryRegistry.INSTANCE.addSessionFactory(id, null, null, factory, null));
      return super.getOrCreateCache(region, factory);
    }

    private static void inRegistry(Runnable change) {
      try {
        change.run();
      } catch (NoSuchMethodError hibernate6) {
        // Local caches do not need it, and one in Redis warns.
      }
    }

    /** Hibernate would warn that nobody configured the region, but Holdfast's settings do. */
    @Override
    protected Cache<Object, Object> createCache(String region) {
      return getCacheManager().createCache(region, new MutableConfiguration<>());
    }

    /** The container closes the manager. */
    @Override
    protected void releaseFromUse() {
      inRegistry(() -> SessionFactoryRegistry.INSTANCE.removeSessionFactory(id, null, null, null));
    }
  }
}
