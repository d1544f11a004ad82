package dev.holdfast.cdi.internal;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheException;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;

/**
 * Reads each annotated method into its {@link Operation}, at its first call. That is late enough
 * for an application to have created the method's cache itself while starting.
 */
@ApplicationScoped
public class Operations {
  private final Map<Target, Operation> operations = new ConcurrentHashMap<>();

  /**
   * JCache promises to ask a resolver factory once for each method. {@code computeIfAbsent} would
   * not do: creating a factory runs user code, which may call other annotated methods.
   */
  private final Map<Target, ReentrantLock> reading = new ConcurrentHashMap<>();

  @Inject Helpers helpers;

  Operations() {}

  Operation of(InvocationContext call) {
    Target target = new Target(call.getTarget().getClass(), call.getMethod());
    Operation operation = operations.get(target);
    return operation != null ? operation : readOnce(target);
  }

  private Operation readOnce(Target target) {
    ReentrantLock lock = reading.computeIfAbsent(target, unused -> new ReentrantLock());
    lock.lock();
    try {
      Operation operation = operations.get(target);
      if (operation == null) {
        operation = read(target);
        operations.put(target, operation);
      }
      return operation;
    } finally {
      lock.unlock();
    }
  }

  private Operation read(Target target) {
    Method method = target.method();
    Declaration declaration = Declaration.of(LoadedModel.of(method)).orElse(null);
    if (declaration != null && !declaration.isContract()) {
      return read(target.beanClass(), method, LoadedModel.annotationOf(declaration.annotation()));
    }
    if (Declaration.allIn(new LoadedModel(target.beanClass())).findAny().isEmpty()) {
      throw new CacheException(
          method + " got its caching annotation from an extension; write it in the source instead");
    }
    // It overrides an annotated method, or its class is bound whole.
    return InvocationContext::proceed;
  }

  private Operation read(Class<?> beanClass, Method method, Annotation annotation) {
    if (annotation instanceof CacheResult result) {
      return readResult(new CachedMethod<>(beanClass, method, result, result.cacheName()));
    }
    if (annotation instanceof CachePut put) {
      CachedMethod<CachePut> details = new CachedMethod<>(beanClass, method, put, put.cacheName());
      return WriteOperation.put(
          helpers.transactions,
          details,
          helpers.keyGenerator(details, put.cacheKeyGenerator()),
          helpers.resolverFactory(details, put.cacheResolverFactory()).getCacheResolver(details));
    }
    if (annotation instanceof CacheRemove remove) {
      CachedMethod<CacheRemove> details =
          new CachedMethod<>(beanClass, method, remove, remove.cacheName());
      return WriteOperation.remove(
          helpers.transactions,
          details,
          helpers.keyGenerator(details, remove.cacheKeyGenerator()),
          helpers
              .resolverFactory(details, remove.cacheResolverFactory())
              .getCacheResolver(details));
    }
    CacheRemoveAll all = (CacheRemoveAll) annotation;
    CachedMethod<CacheRemoveAll> details =
        new CachedMethod<>(beanClass, method, all, all.cacheName());
    return WriteOperation.removeAll(
        helpers.transactions,
        details,
        helpers.resolverFactory(details, all.cacheResolverFactory()).getCacheResolver(details));
  }

  private Operation readResult(CachedMethod<CacheResult> details) {
    CacheResult result = details.getCacheAnnotation();
    CacheResolverFactory factory = helpers.resolverFactory(details, result.cacheResolverFactory());
    return new ResultOperation(
        helpers.transactions,
        details,
        helpers.keyGenerator(details, result.cacheKeyGenerator()),
        factory.getCacheResolver(details),
        result.exceptionCacheName().isEmpty() ? null : factory.getExceptionCacheResolver(details));
  }
}
