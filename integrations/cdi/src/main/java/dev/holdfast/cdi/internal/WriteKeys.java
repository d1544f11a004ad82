package dev.holdfast.cdi.internal;

import static java.util.Objects.requireNonNull;

import dev.holdfast.cdi.internal.KeyMaker.Fixed;
import java.util.Objects;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one put or removal. A key is fixed before the method runs. An application's generator
 * may need an id that the method assigns, so where that can be, it is asked again for the write.
 */
final class WriteKeys {
  private final KeyMaker maker;
  private final Invocation<?> invocation;
  private final @Nullable Fixed early;
  private final boolean asksAgain;

  /** The generator's second answer, once that has to be kept. */
  private volatile @Nullable Fixed late;

  WriteKeys(KeyMaker maker, Invocation<?> invocation, boolean removes) {
    this.maker = maker;
    this.invocation = invocation;
    this.early = tryToGenerate();
    this.asksAgain = early == null || (maker.isCustom() && (removes || invocation.valueWasRead()));
  }

  /** Keeps the second answer as it is now. */
  void detach() {
    late = asksAgain ? tryToGenerate() : null;
  }

  void put(Cache<Object, Object> cache, Object value) {
    Fixed key = asksAgain ? latest() : requireNonNull(early);
    if (key.isIntact()) {
      cache.put(key.key(), value);
    } else {
      cache.clear(); // There is no telling which entry was meant.
    }
  }

  void remove(Cache<Object, Object> cache) {
    Fixed second = asksAgain ? secondToRemove() : null;
    for (Fixed key : Stream.of(early, second).filter(Objects::nonNull).distinct().toList()) {
      if (key.isIntact()) {
        cache.remove(key.key());
      } else {
        cache.clear();
      }
    }
  }

  /** The generator's failure reaches the caller only if there is no first key to remove. */
  private @Nullable Fixed secondToRemove() {
    return early == null || late != null ? latest() : tryToGenerate();
  }

  private Fixed latest() {
    Fixed kept = late;
    return kept != null ? kept : maker.fix(maker.generate(invocation));
  }

  /** A generator may fail for an id that is not assigned yet, or has been cleared. */
  private @Nullable Fixed tryToGenerate() {
    try {
      return maker.fix(maker.generate(invocation));
    } catch (RuntimeException noId) {
      return null;
    }
  }
}
