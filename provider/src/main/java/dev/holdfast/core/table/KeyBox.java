package dev.holdfast.core.table;

import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A key with its hash and equivalence, for use in a {@link ConcurrentHashMap}. That map searches
 * equal hash codes in logarithmic time only if the key class is comparable to exactly itself, which
 * is why this one has no type parameter.
 */
final class KeyBox implements Comparable<KeyBox> {
  /** Final classes comparable to themselves: no key of another class can equal one of theirs. */
  private static final ClassValue<Boolean> ORDERED =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          for (Type implemented : type.getGenericInterfaces()) {
            if (implemented instanceof ParameterizedType generic
                && generic.getRawType() == Comparable.class) {
              return Modifier.isFinal(type.getModifiers())
                  && generic.getActualTypeArguments()[0] == type;
            }
          }
          return false;
        }
      };

  private final Keys<Object> keys;
  private final Object key;
  private final int hash;
  private final boolean ordered;

  @SuppressWarnings("unchecked") // Boxes meet only boxes made with the same Keys.
  <K> KeyBox(Keys<K> keys, K key, int hash) {
    this.keys = (Keys<Object>) keys;
    this.key = key;
    this.hash = hash;
    this.ordered = keys.followEquals() && ORDERED.get(key.getClass());
  }

  @Override
  @SuppressWarnings("unchecked") // Both keys are of one class, which is comparable to itself.
  public int compareTo(KeyBox other) {
    if (!ordered || !other.ordered) {
      return Boolean.compare(ordered, other.ordered);
    }
    if (key.getClass() != other.key.getClass()) {
      return key.getClass().getName().compareTo(other.key.getClass().getName());
    }
    return ((Comparable<Object>) key).compareTo(other.key);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyBox box && hash == box.hash && keys.same(key, box.key);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
