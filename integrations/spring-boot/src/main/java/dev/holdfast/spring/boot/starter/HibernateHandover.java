package dev.holdfast.spring.boot.starter;

import dev.holdfast.HoldfastCachingProvider;
import java.util.Map;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;

/** Gives the context's manager to each persistence unit that does not name another. */
record HibernateHandover(ConfigurableListableBeanFactory beans) implements BeanPostProcessor {
  private static final String PREFIX = "hibernate.javax.cache.";

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof AbstractEntityManagerFactoryBean factory) {
      Map<String, Object> properties = factory.getJpaPropertyMap();
      String holdfast = HoldfastCachingProvider.class.getName();
      if (properties.containsKey(PREFIX + "uri")) {
        System.getLogger("dev.holdfast.spring")
            .log(
                System.Logger.Level.WARNING,
                "{0}uri gives Hibernate a manager of its own, which Spring''s holdfast.* keys and meters do not reach; name the file in spring.cache.jcache.config instead",
                PREFIX);
      } else if (holdfast.equals(properties.getOrDefault(PREFIX + "provider", holdfast))) {
        properties.putIfAbsent(
            PREFIX + "cache_manager", beans.getBean(ContextManager.class).lent());
        properties.putIfAbsent(PREFIX + "missing_cache_strategy", "create");
      }
    }
    return bean;
  }
}
