package dev.holdfast.memory;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The measuring of one entry. It meets a few thousand objects at most: of a large collection it
 * measures a sample, and takes the other elements to be like those.
 */
final class Walk {
  private static final int MOST_OBJECTS = 4096;
  private static final int MOST_DEPTH = 256;
  private static final int MOST_ELEMENTS = 256;

  /** So many objects are remembered without their identity hash, which is slow to assign. */
  private static final int FEW = 12;

  /** As a step between elements, it visits each once, and any run of them is spread evenly. */
  private static final long PRIME = 2_654_435_761L;

  /** Why the result may be too low, if it may. */
  @Nullable String gap;

  private final Object[] first = new Object[FEW];
  private int remembered;
  private @Nullable Set<Object> others;
  private int left = MOST_OBJECTS;
  private int depth;

  /** Returns the size of the object and its parts, less those that have been counted. */
  long size(@Nullable Object object, Shapes.Site site) {
    if (object == null) {
      return 0;
    } else if (object instanceof String text) {
      left--;
      return isNew(text, /* mustKnow= */ text.length() > MOST_ELEMENTS)
          ? JdkShapes.string(text)
          : 0;
    }
    Shape shape = site.shapeOf(object.getClass());
    left--;
    if (shape.fixed() == 0) {
      return 0;
    } else if (shape.isLeaf()) {
      long bytes = shape.fixed() > 0 ? shape.fixed() : shape.measure().of(object, this);
      return bytes > 0 && isNew(object, /* mustKnow= */ bytes > MOST_ELEMENTS) ? bytes : 0;
    } else if (left < 0 || depth == MOST_DEPTH) {
      gap = "it is too large or too deep to be walked, at a " + object.getClass().getTypeName();
      return 0;
    } else if (!isNew(object, /* mustKnow= */ true)) {
      return 0;
    }
    depth++;
    long bytes = shape.measure().of(object, this);
    depth--;
    return bytes;
  }

  /** Unless it must know, it may take a small object that has been met for a new one. */
  @SuppressWarnings("ReferenceEquality") // Equal objects take room each.
  private boolean isNew(Object object, boolean mustKnow) {
    for (int i = 0; i < remembered; i++) {
      if (first[i] == object) {
        return false;
      }
    }
    if (remembered < FEW) {
      first[remembered++] = object;
      return true;
    } else if (!mustKnow) {
      return true;
    } else if (others == null) {
      others = Collections.newSetFromMap(new IdentityHashMap<>());
    }
    return others.add(object);
  }

  /** Returns the size of so many elements, given what measures one by its position. */
  long spread(int count, IntToLongFunction element) {
    return sample(
        count, count <= FEW ? element : turn -> element.applyAsLong((int) (turn * PRIME % count)));
  }

  /** Like {@link #spread}, for elements that can only be had in order. */
  long sample(int count, IntToLongFunction next) {
    int reserve = left / 2;
    long firstElement = count == 0 ? 0 : next.applyAsLong(0);
    long later = 0;
    int taken = 1;
    while (taken < count && (taken < 2 || (left > reserve && taken < MOST_ELEMENTS))) {
      later += next.applyAsLong(taken++);
    }
    // The first has borne whatever the elements share, so the rest are not like it.
    return firstElement
        + (taken >= count
            ? later
            : (long) Math.min(1e15, (double) later * (count - 1) / (taken - 1)));
  }
}
