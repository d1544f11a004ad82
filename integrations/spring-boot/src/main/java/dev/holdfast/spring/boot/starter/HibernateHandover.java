package dev.holdfast.spring.boot.starter;

import dev.holdfast.HoldfastCachingProvider;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;

/** Gives the context's manager to each persistence unit that does not name another. */
record HibernateHandover(ConfigurableListableBeanFactory beans) implements BeanPostProcessor {
  private static final String PREFIX = "hibernate.javax.cache.";

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof AbstractEntityManagerFactoryBean factory) {
      Map<String, Object> properties = factory.getJpaPropertyMap();
      String holdfast = HoldfastCachingProvider.class.getName();
      if (holdfast.equals(properties.getOrDefault(PREFIX + "provider", holdfast))) {
        handOver(beans.getBean(ContextManager.class), properties);
      }
    }
    return bean;
  }

  private void handOver(ContextManager manager, Map<String, Object> properties) {
    Object uri = properties.get(PREFIX + "uri");
    if (uri == null || leadsTo(manager.getURI(), uri.toString())) {
      properties.putIfAbsent(PREFIX + "cache_manager", manager.lent());
      properties.putIfAbsent(PREFIX + "missing_cache_strategy", "create");
    } else {
      System.getLogger("dev.holdfast.spring")
          .log(
              System.Logger.Level.WARNING,
              "{0}uri gives Hibernate a manager of its own, which Spring''s holdfast.* keys and meters do not reach; name that file in spring.cache.jcache.config to share one",
              PREFIX);
    }
  }

  /** Hibernate takes a URL, or a name on the class path. */
  private boolean leadsTo(URI file, String location) {
    try {
      return new DefaultResourceLoader(beans.getBeanClassLoader())
          .getResource(location.strip().replaceFirst("^classpath://", ""))
          .getURI()
          .equals(file);
    } catch (IOException notThere) {
      return false;
    }
  }
}
