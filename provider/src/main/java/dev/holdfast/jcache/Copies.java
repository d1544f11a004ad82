package dev.holdfast.jcache;

import dev.holdfast.copy.Copier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Copies keys and values on their way in and out, or hands them through if stored by reference. */
public final class Copies {
  private @Nullable UnaryOperator<Object> copier;

  Copies(String cacheName, boolean storeByValue) {
    this.copier = storeByValue ? new Copier(cacheName)::copy : null;
  }

  /** Copies with the function from now on. Only for a cache that is still being made. */
  public void replaceWith(UnaryOperator<Object> function) {
    copier = function;
  }

  public boolean areMade() {
    return copier != null;
  }

  @SuppressWarnings("unchecked") // A copy has its original's type.
  public <T> T of(T original) {
    return copier == null ? original : (T) copier.apply(original);
  }

  public <T> @Nullable T ofNullable(@Nullable T original) {
    return original == null ? null : of(original);
  }
}
