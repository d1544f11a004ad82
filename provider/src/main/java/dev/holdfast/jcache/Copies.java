package dev.holdfast.jcache;

import dev.holdfast.copy.Copier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Copies keys and values on their way in and out, or hands them through if stored by reference. */
public final class Copies {
  private @Nullable UnaryOperator<Object> copier;
  private @Nullable UnaryOperator<Object> inward;

  Copies(String cacheName, boolean storeByValue) {
    if (storeByValue) {
      Copier own = new Copier(cacheName);
      copier = own::copy;
      inward = own::copyToKeep;
    }
  }

  /** Copies with the function from now on. Only for a cache that is still being made. */
  public void replaceWith(UnaryOperator<Object> function) {
    copier = function;
    inward = function;
  }

  public boolean areMade() {
    return copier != null;
  }

  @SuppressWarnings("unchecked") // A copy has its original's type.
  public <T> T of(T original) {
    return copier == null ? original : (T) copier.apply(original);
  }

  /** Returns the cache's own copy, which nobody changes. */
  @SuppressWarnings("unchecked") // A copy has its original's type.
  <T> T toStore(T original) {
    return inward == null ? original : (T) inward.apply(original);
  }

  public <T> @Nullable T ofNullable(@Nullable T original) {
    return original == null ? null : of(original);
  }
}
