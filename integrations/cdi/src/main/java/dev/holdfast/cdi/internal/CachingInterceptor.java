package dev.holdfast.cdi.internal;

import jakarta.annotation.Priority;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InterceptorBinding;
import jakarta.interceptor.InvocationContext;
import java.io.Serializable;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.jspecify.annotations.Nullable;

/**
 * Runs a method's caching annotation. It comes after the platform's and the application's
 * interceptors, so that a hit skips the method's body and never a security check. It is
 * serializable for the sake of session-scoped beans.
 */
@Interceptor
@CachingInterceptor.Binding
@Priority(Interceptor.Priority.PLATFORM_AFTER + 2000)
public class CachingInterceptor implements Serializable {
  private static final long serialVersionUID = 1;

  /** Added by a {@link Deployment}. */
  @InterceptorBinding
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.METHOD, ElementType.TYPE})
  public @interface Binding {}

  @SuppressWarnings("serial") // A client proxy, which the container makes serializable.
  private final Operations operations;

  @Inject
  CachingInterceptor(Operations operations) {
    this.operations = operations;
  }

  @AroundInvoke
  @Nullable Object intercept(InvocationContext call) throws Exception {
    return operations.of(call).run(call);
  }
}
