package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.CachedMethod.Parameter;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/** One call of an annotated method, as key generators and resolvers see it. */
final class Invocation<A extends Annotation> implements CacheKeyInvocationContext<A> {
  private final CachedMethod<A> method;
  private final InvocationContext call;
  private final @Nullable Object[] arguments;
  private boolean valueWasRead;

  Invocation(CachedMethod<A> method, InvocationContext call) {
    this.method = method;
    this.call = call;
    this.arguments = call.getParameters().clone();
  }

  Cache<Object, Object> cache(CacheResolver resolver) {
    return answerOf(resolver, resolver.resolveCache(this), "a cache");
  }

  GeneratedCacheKey key(CacheKeyGenerator generator) {
    return answerOf(generator, generator.generateCacheKey(this), "a key");
  }

  /** Returns whether a key generator or resolver has looked at the {@code CacheValue}. */
  boolean valueWasRead() {
    return valueWasRead;
  }

  @Nullable Object value() {
    return method.valueParameter == null ? null : arguments[method.valueParameter.position()];
  }

  private <T> T answerOf(Object helper, @Nullable T answer, String expected) {
    if (answer == null) {
      throw new CacheException(
          "%s: %s returned null; it must return %s for every call"
              .formatted(method, helper.getClass().getName(), expected));
    }
    return answer;
  }

  @Override
  public CacheInvocationParameter[] getAllParameters() {
    return withValues(method.parameters);
  }

  @Override
  public CacheInvocationParameter[] getKeyParameters() {
    return withValues(method.keyParameters);
  }

  @Override
  public @Nullable CacheInvocationParameter getValueParameter() {
    return method.valueParameter == null ? null : new Argument(method.valueParameter);
  }

  private CacheInvocationParameter[] withValues(List<Parameter> parameters) {
    CacheInvocationParameter[] result = new CacheInvocationParameter[parameters.size()];
    for (int i = 0; i < result.length; i++) {
      Parameter parameter = parameters.get(i);
      result[i] = new Argument(parameter);
    }
    return result;
  }

  @Override
  public Object getTarget() {
    return call.getTarget();
  }

  @Override
  public Method getMethod() {
    return method.getMethod();
  }

  @Override
  public Set<Annotation> getAnnotations() {
    return method.getAnnotations();
  }

  @Override
  public A getCacheAnnotation() {
    return method.getCacheAnnotation();
  }

  @Override
  public String getCacheName() {
    return method.getCacheName();
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    if (type.isInstance(this)) {
      return type.cast(this);
    }
    if (type.isInstance(call)) {
      return type.cast(call);
    }
    throw new IllegalArgumentException(
        "%s: cannot unwrap to %s; ask for %s"
            .formatted(method, type.getName(), InvocationContext.class.getName()));
  }

  private final class Argument implements CacheInvocationParameter {
    private final Parameter parameter;

    Argument(Parameter parameter) {
      this.parameter = parameter;
    }

    @Override
    public Class<?> getRawType() {
      return parameter.type();
    }

    @Override
    public @Nullable Object getValue() {
      valueWasRead |= parameter.equals(method.valueParameter);
      return arguments[parameter.position()];
    }

    @Override
    public Set<Annotation> getAnnotations() {
      return parameter.annotations();
    }

    @Override
    public int getParameterPosition() {
      return parameter.position();
    }
  }
}
