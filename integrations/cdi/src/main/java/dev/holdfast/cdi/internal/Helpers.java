package dev.holdfast.cdi.internal;

import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Inject;
import java.lang.reflect.Constructor;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolverFactory;

/**
 * Finds a method's key generator and resolver factory: the annotation's, else those of {@code
 * CacheDefaults}, else the standard ones. An annotation says "none" by naming the interface.
 */
@Dependent
class Helpers {
  final Transactions transactions;

  private final CacheManager manager;

  // Injected by type, and not looked up, so that Quarkus does not remove these beans as unused.
  private final Instance<CacheKeyGenerator> generators;
  private final Instance<CacheResolverFactory> factories;

  @Inject
  Helpers(
      CacheManager manager,
      BeanManager beans,
      @Any Instance<CacheKeyGenerator> generators,
      @Any Instance<CacheResolverFactory> factories) {
    this.manager = manager;
    this.transactions = Transactions.of(beans);
    this.generators = generators;
    this.factories = factories;
  }

  KeyMaker keyGenerator(CachedMethod<?> method, Class<? extends CacheKeyGenerator> named) {
    Class<? extends CacheKeyGenerator> type =
        named == CacheKeyGenerator.class && method.defaults != null
            ? method.defaults.cacheKeyGenerator()
            : named;
    return type == CacheKeyGenerator.class
        ? KeyMaker.standard(method)
        : KeyMaker.custom(method, obtain(generators, type, method));
  }

  CacheResolverFactory resolverFactory(
      CachedMethod<?> method, Class<? extends CacheResolverFactory> named) {
    Class<? extends CacheResolverFactory> type =
        named == CacheResolverFactory.class && method.defaults != null
            ? method.defaults.cacheResolverFactory()
            : named;
    return type == CacheResolverFactory.class
        ? new ByNameResolverFactory(manager)
        : obtain(factories, type, method);
  }

  private static <T> T obtain(Instance<T> beans, Class<? extends T> type, CachedMethod<?> method) {
    Instance<? extends T> candidates = beans.select(type);
    if (candidates.isUnsatisfied()) {
      return construct(type, method);
    }
    if (candidates.isAmbiguous()) {
      // Subclasses that are beans match too.
      for (Instance.Handle<? extends T> candidate : candidates.handles()) {
        if (candidate.getBean().getBeanClass() == type) {
          return candidate.get();
        }
      }
    }
    return candidates.get();
  }

  private static <T> T construct(Class<T> type, CachedMethod<?> method) {
    try {
      Constructor<T> constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (ReflectiveOperationException failure) {
      throw new CacheException(method + ": creating " + type.getName() + " failed", failure);
    }
  }
}
