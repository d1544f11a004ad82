package dev.holdfast.jcache;

import dev.holdfast.Dialect;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.copy.Copier;
import java.io.NotSerializableException;
import java.util.function.UnaryOperator;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Copies keys and values on their way in and out, or hands them through if stored by reference. */
public final class Copies {
  private @Nullable UnaryOperator<Object> copier;
  private @Nullable UnaryOperator<Object> inward;

  private final boolean sharesUnserializableKeys;

  Copies(String cacheName, HoldfastConfiguration<?, ?> configuration) {
    sharesUnserializableKeys = configuration.getDialect() == Dialect.EHCACHE;
    if (configuration.isStoreByValue()) {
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

  public <K> K ofKey(K key) {
    try {
      return of(key);
    } catch (CacheException e) {
      return shared(key, e);
    }
  }

  <K> K keyToStore(K key) {
    try {
      return toStore(key);
    } catch (CacheException e) {
      return shared(key, e);
    }
  }

  private <K> K shared(K key, CacheException failure) {
    if (sharesUnserializableKeys && failure.getCause() instanceof NotSerializableException) {
      return key;
    }
    throw failure;
  }

  public <T> @Nullable T ofNullable(@Nullable T original) {
    return original == null ? null : of(original);
  }
}
