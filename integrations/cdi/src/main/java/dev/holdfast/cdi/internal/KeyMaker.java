package dev.holdfast.cdi.internal;

import dev.holdfast.copy.Copier;
import javax.cache.CacheException;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.GeneratedCacheKey;

/** Makes one method's keys, and keeps them from changing with arguments that the method changes. */
record KeyMaker(CacheKeyGenerator generator, boolean isCustom, Copier copier) {

  /** A key as it was before the method ran. */
  record Fixed(GeneratedCacheKey key, int hash) {
    /** Returns false if the key could not be copied, and has been changed. */
    boolean isIntact() {
      return key.hashCode() == hash;
    }
  }

  static KeyMaker standard(CachedMethod<?> method) {
    return new KeyMaker(ArgumentsKey::new, false, new Copier(method.getCacheName()));
  }

  static KeyMaker custom(CachedMethod<?> method, CacheKeyGenerator generator) {
    return new KeyMaker(generator, true, new Copier(method.getCacheName()));
  }

  GeneratedCacheKey generate(Invocation<?> invocation) {
    return invocation.key(generator);
  }

  /** Copies the key, unless that fails or gives another key, as it may in a cache by reference. */
  Fixed fix(GeneratedCacheKey key) {
    GeneratedCacheKey copy = copyIfPossible(key);
    return new Fixed(copy.equals(key) ? copy : key, key.hashCode());
  }

  /** A cache by reference, or one in Redis with a codec, takes what cannot be copied here. */
  <T> T copyIfPossible(T original) {
    try {
      return copier.copy(original);
    } catch (CacheException uncopyable) {
      return original;
    }
  }
}
