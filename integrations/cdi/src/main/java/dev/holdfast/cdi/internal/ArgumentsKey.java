package dev.holdfast.cdi.internal;

import java.lang.annotation.Annotation;
import java.util.Arrays;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/**
 * The default key: the key parameters' values, compared deeply. It keeps no hash code, since that
 * of an enum differs from one JVM to the next.
 */
final class ArgumentsKey implements GeneratedCacheKey {
  private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // They need be serializable only in a cache that stores by value.
  private final @Nullable Object[] arguments;

  ArgumentsKey(CacheKeyInvocationContext<? extends Annotation> invocation) {
    CacheInvocationParameter[] parameters = invocation.getKeyParameters();
    arguments = new Object[parameters.length];
    for (int i = 0; i < parameters.length; i++) {
      arguments[i] = parameters[i].getValue();
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ArgumentsKey key && Arrays.deepEquals(arguments, key.arguments);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(arguments);
  }

  @Override
  public String toString() {
    return Arrays.deepToString(arguments);
  }
}
