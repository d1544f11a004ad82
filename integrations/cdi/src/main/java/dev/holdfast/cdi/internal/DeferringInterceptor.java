package dev.holdfast.cdi.internal;

import jakarta.annotation.Priority;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InterceptorBinding;
import jakarta.interceptor.InvocationContext;
import java.io.Serializable;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Holds back a put or removal until the interceptors around the method have finished, for a
 * transaction that is not JTA's and so is unknown to {@link Transactions}.
 *
 * <p>{@link CachingInterceptor} runs inside such a transaction. A put made there would survive a
 * failed commit, and after a removal made there another thread could cache the old row again before
 * the commit. This interceptor runs outside it and makes the write that the inner one hands it. It
 * decides nothing itself, so a call that never reached the method writes nothing.
 */
@Interceptor
@DeferringInterceptor.Binding
@Priority(Interceptor.Priority.PLATFORM_BEFORE + 190)
public class DeferringInterceptor implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String SLOT = DeferringInterceptor.class.getName();

  /** Added by a {@link Deployment}. */
  @InterceptorBinding
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.METHOD, ElementType.TYPE})
  public @interface Binding {}

  /** The part of a write that waits for the call's outcome. */
  interface Rest {
    /** Takes what the call threw, or null if it returned. */
    void finish(@Nullable Throwable thrown);
  }

  /** Empty until a write is handed over or the call ends, whichever comes first. */
  private record Slot(AtomicReference<@Nullable Rest> write) {
    void close(@Nullable Throwable thrown) {
      Rest waiting = write.getAndSet(unused -> {});
      if (waiting != null) {
        waiting.finish(thrown);
      }
    }
  }

  DeferringInterceptor() {}

  /**
   * Hands over the write of a method that has returned. It is made at once if an asynchronous
   * interceptor in between has let the outer call end already.
   */
  static void defer(InvocationContext call, Rest write) {
    boolean deferred =
        call.getContextData().get(SLOT) instanceof Slot slot
            && slot.write().compareAndSet(null, write);
    if (!deferred) {
      write.finish(null);
    }
  }

  @AroundInvoke
  @Nullable Object intercept(InvocationContext call) throws Exception {
    Slot slot = new Slot(new AtomicReference<>());
    call.getContextData().put(SLOT, slot);
    Object result;
    try {
      result = call.proceed();
    } catch (Exception | Error thrown) {
      slot.close(thrown);
      throw thrown;
    }
    slot.close(null);
    return result;
  }
}
