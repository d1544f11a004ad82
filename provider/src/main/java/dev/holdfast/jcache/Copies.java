package dev.holdfast.jcache;

import dev.holdfast.copy.Copier;
import org.jspecify.annotations.Nullable;

/** Copies keys and values on their way in and out, or hands them through if stored by reference. */
public final class Copies {
  private final @Nullable Copier copier;

  Copies(String cacheName, boolean storeByValue) {
    this.copier = storeByValue ? new Copier(cacheName) : null;
  }

  public <T> T of(T original) {
    return copier == null ? original : copier.copy(original);
  }

  public <T> @Nullable T ofNullable(@Nullable T original) {
    return original == null ? null : of(original);
  }
}
