package dev.holdfast.copy;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The serialized forms that a cache's own copies were read from, for as long as each copy lives.
 *
 * <p>A {@code writeObject} may depend on transient state, which a copy lacks, or change what it
 * writes. It is meant to run once, on the original, so further copies are read from the same form.
 */
final class Forms {
  private final Map<Copy, RoundTrip> forms = new ConcurrentHashMap<>();
  private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

  void remember(Object copy, RoundTrip form) {
    forms.put(new Copy(copy, collected), form);
  }

  @Nullable RoundTrip of(Object value) {
    if (forms.isEmpty()) {
      return null;
    }
    for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
      forms.remove((Copy) gone);
    }
    return forms.get(new Copy(value, null));
  }

  private static final class Copy extends WeakReference<Object> {
    private final int hash;

    Copy(Object copy, @Nullable ReferenceQueue<Object> queue) {
      super(copy, queue);
      hash = System.identityHashCode(copy);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      Object copy = get();
      return this == other || (copy != null && other instanceof Copy that && that.refersTo(copy));
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
