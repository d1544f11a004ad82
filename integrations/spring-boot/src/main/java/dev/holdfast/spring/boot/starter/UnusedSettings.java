package dev.holdfast.spring.boot.starter;

import static dev.holdfast.spring.boot.starter.HoldfastAutoConfiguration.JCACHE_BEAN;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.ConfigurableEnvironment;

/** Warns if the environment has settings, and nothing uses the manager that they are for. */
record UnusedSettings(ConfigurableEnvironment environment, ConfigurableListableBeanFactory beans)
    implements SmartInitializingSingleton {
  private static final String CAFFEINE_SPEC = "spring.cache.caffeine.spec";

  @Override
  public void afterSingletonsInstantiated() {
    boolean turnedOff = "none".equalsIgnoreCase(environment.getProperty("spring.cache.type"));
    if (!turnedOff && SpringSettings.arePresentIn(environment) && !isManagerUsed()) {
      warn(
          "The holdfast.* settings apply to no cache; add @EnableCaching, and remove any other cache manager, spring.cache.type or choice of JCache provider");
    }
    if (environment.containsProperty(CAFFEINE_SPEC)
        && beans.getBeanNamesForType(HoldfastCacheManager.class).length > 0) {
      warn(
          CAFFEINE_SPEC
              + " has no effect on Holdfast's caches; restate it as holdfast.default settings, or set spring.cache.type=caffeine");
    }
  }

  private static void warn(String message) {
    System.getLogger("dev.holdfast.spring").log(System.Logger.Level.WARNING, message);
  }

  private boolean isManagerUsed() {
    return beans.getBeanNamesForType(ContextManager.class).length > 0
        && (beans.getBeanNamesForType(HoldfastCacheManager.class).length > 0
            || beans.getDependentBeans(JCACHE_BEAN).length > 0
            || beans.getBean(ContextManager.class).getCacheNames().iterator().hasNext());
  }
}
