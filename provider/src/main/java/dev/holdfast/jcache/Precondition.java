package dev.holdfast.jcache;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a single-key write asks of the value that it finds. */
public enum Precondition {
  /** Nothing, and the caller does not look at it, so no hit or miss is counted. */
  BLIND,
  ANY,
  ABSENT,
  PRESENT,
  /** That it equals the expected value; arrays compare by content. */
  EQUAL;

  boolean holds(@Nullable Object found, @Nullable Object expected) {
    if (this == BLIND || this == ANY) {
      return true;
    }
    if (found == null) {
      return this == ABSENT;
    }
    return this == PRESENT || (this == EQUAL && Objects.deepEquals(expected, found));
  }
}
