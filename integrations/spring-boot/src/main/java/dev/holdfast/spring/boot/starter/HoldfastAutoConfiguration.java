package dev.holdfast.spring.boot.starter;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Gives an application context a JCache manager of its own, and puts Spring's caches and
 * Hibernate's regions in it. Each yields to the application's own beans and choices.
 */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration",
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration"
    })
public final class HoldfastAutoConfiguration {
  /** The names are those that Boot gives its own beans. */
  static final String JCACHE_BEAN = "jCacheCacheManager";

  static final String SPRING_BEAN = "cacheManager";

  private static final String HEALTH_BEAN = "holdfastHealthIndicator";

  HoldfastAutoConfiguration() {}

  @Bean
  UnusedSettings holdfastUnusedSettings(
      ConfigurableEnvironment environment, ConfigurableListableBeanFactory beans) {
    return new UnusedSettings(environment, beans);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnMissingBean(javax.cache.CacheManager.class)
  @ConditionalOnExpression(
      "{'', 'dev.holdfast.HoldfastCachingProvider'}.contains('${spring.cache.jcache.provider:}' ?: '${javax.cache.spi.CachingProvider:}')")
  static class Managers {
    @Bean(JCACHE_BEAN)
    ContextManager holdfastJCacheManager(
        ApplicationContext context, ConfigurableEnvironment environment) {
      return new ManagerFactory(context, environment).open();
    }

    @Bean(SPRING_BEAN)
    @ConditionalOnBean(CacheAspectSupport.class)
    @ConditionalOnMissingBean(
        value = {CacheManager.class, Cache.class},
        name = "cacheResolver")
    @ConditionalOnProperty(
        name = "spring.cache.type",
        havingValue = "jcache",
        matchIfMissing = true)
    HoldfastCacheManager holdfastCacheManager(ContextManager manager, ApplicationContext context) {
      HoldfastCacheManager made =
          new HoldfastCacheManager(manager, ManagerFactory.configuration(context));
      Customizers.applyToSpringManager(context, made);
      return made;
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
        name = {
          "org.hibernate.cache.jcache.ConfigSettings",
          "org.springframework.orm.jpa.AbstractEntityManagerFactoryBean"
        })
    static class WithHibernate {
      @Bean
      static HibernateHandover holdfastHibernateHandover(ConfigurableListableBeanFactory beans) {
        return new HibernateHandover(beans);
      }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
    static class WithMicrometer {
      @Bean
      CacheMeters holdfastCacheMeters(ObjectProvider<ContextManager> manager) {
        return new CacheMeters(manager);
      }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.actuate.endpoint.annotation.Endpoint")
    static class WithActuator {
      @Bean
      SizesEndpoint holdfastEndpoint(ObjectProvider<ContextManager> manager) {
        return new SizesEndpoint(manager.getObject());
      }
    }

    /** It looks the manager up, since a bean that depends on it counts as a use of the settings. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnExpression(
        "${management.health.holdfast.enabled:${management.health.defaults.enabled:true}}")
    static class WithHealth {
      @Bean(HEALTH_BEAN)
      @ConditionalOnClass(name = RedisHealth.BOOT_4)
      RedisHealth holdfastHealthOfBoot4(ObjectProvider<ContextManager> manager) {
        return new RedisHealth(RedisHealth.BOOT_4, manager.getObject());
      }

      @Bean(HEALTH_BEAN)
      @ConditionalOnClass(name = RedisHealth.BOOT_3)
      RedisHealth holdfastHealthOfBoot3(ObjectProvider<ContextManager> manager) {
        return new RedisHealth(RedisHealth.BOOT_3, manager.getObject());
      }
    }
  }
}
