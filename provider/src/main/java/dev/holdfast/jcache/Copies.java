package dev.holdfast.jcache;

import dev.holdfast.Dialect;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.copy.Copier;
import java.util.Objects;
import java.util.function.UnaryOperator;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Copies keys and values on their way in and out, or hands them through if stored by reference. */
public final class Copies {
  private @Nullable UnaryOperator<Object> copier;
  private @Nullable UnaryOperator<Object> inward;

  private final boolean sharesOddKeys;

  Copies(String cacheName, HoldfastConfiguration<?, ?> configuration) {
    sharesOddKeys = configuration.getDialect() == Dialect.EHCACHE && configuration.isStoreByValue();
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
    return sharesOddKeys ? copyElseShare(key) : of(key);
  }

  <K> K keyToStore(K key) {
    return sharesOddKeys ? copyElseShare(key) : toStore(key);
  }

  private <K> K copyElseShare(K key) {
    try {
      K copy = of(key);
      return Objects.deepEquals(key, copy) ? copy : key;
    } catch (CacheException cannotBeCopied) {
      return key;
    }
  }

  public <T> @Nullable T ofNullable(@Nullable T original) {
    return original == null ? null : of(original);
  }
}
