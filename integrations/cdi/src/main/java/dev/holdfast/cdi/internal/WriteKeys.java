package dev.holdfast.cdi.internal;

import dev.holdfast.copy.Copier;
import javax.cache.Cache;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one put or removal. A key is fixed before the method runs. An application's generator
 * may need an id that the method assigns, so where that can be, it is asked again for the write.
 */
final class WriteKeys {
  private final KeyMaker maker;
  private final Invocation<?> invocation;
  private volatile KeyMaker.@Nullable Fixed fixed;
  private volatile boolean asksAgain;

  WriteKeys(KeyMaker maker, Invocation<?> invocation, boolean removes) {
    this.maker = maker;
    this.invocation = invocation;
    try {
      fixed = maker.fix(maker.generate(invocation));
    } catch (RuntimeException tooEarly) {
      // If it fails again after the method, that reaches the caller.
    }

    this.asksAgain = maker.isCustom() && (removes || invocation.valueWasRead());
  }

  Copier copier() {
    return maker.copier();
  }

  /** Asks the generator now, if it is to be asked again, and never after that. */
  void fixAgain() {
    if (fixed == null || asksAgain) {
      fixed = maker.fix(maker.generate(invocation));
      asksAgain = false;
    }
  }

  void put(Cache<Object, Object> cache, Object value) {
    KeyMaker.Fixed before = fixed;
    if (before == null || asksAgain) {
      cache.put(maker.generate(invocation), value);
    } else if (before.isIntact()) {
      cache.put(before.key(), value);
    } else {
      remove(cache);
    }
  }

  void remove(Cache<Object, Object> cache) {
    KeyMaker.Fixed before = fixed;
    if (before == null) {
      cache.remove(maker.generate(invocation));
    } else if (!before.isIntact()) {
      cache.removeAll(); // There is no telling which entry was meant.
    } else {
      cache.remove(before.key());
      if (asksAgain) {
        removeLater(cache, before.key());
      }
    }
  }

  private void removeLater(Cache<Object, Object> cache, GeneratedCacheKey removed) {
    GeneratedCacheKey key;
    try {
      key = maker.generate(invocation);
    } catch (RuntimeException idIsGone) {
      return;
    }
    if (!key.equals(removed)) {
      cache.remove(key);
    }
  }
}
