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
  static final int MOST_ELEMENTS = MOST_OBJECTS / 2;

  /** An object of more bytes than this is never counted twice. */
  private static final int SMALL = 256;

  /** Fewer elements than this tell nothing of the others, if they lead to each other. */
  private static final int FAIR_SAMPLE = 16;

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

  /** How often it has met an object with parts again, or given up on a chain of them. */
  private int tangles;

  /** Returns the size of the object and its parts, less those that have been counted. */
  long size(@Nullable Object object, Shapes.Site site) {
    if (object == null) {
      return 0;
    } else if (object instanceof String text) {
      left--;
      return isNew(text, /* mustKnow= */ text.length() > SMALL) ? JdkShapes.string(text) : 0;
    }
    Shape shape = site.shapeOf(object.getClass());
    left--;
    if (shape.fixed() == 0) {
      return 0;
    } else if (shape.isLeaf()) {
      long bytes = shape.fixed() > 0 ? shape.fixed() : measure(object, shape);
      return bytes > 0 && isNew(object, /* mustKnow= */ bytes > SMALL) ? bytes : 0;
    } else if (left < 0 || depth == MOST_DEPTH) {
      gap = "it is too large or too deep to be walked, at a " + object.getClass().getTypeName();
      tangles += depth == MOST_DEPTH ? 1 : 0;
      return 0;
    } else if (!isNew(object, /* mustKnow= */ true)) {
      tangles++;

      return 0;
    }
    return measure(object, shape);
  }

  /** Another thread may be changing the object, and that must not fail a write. */
  private long measure(Object object, Shape shape) {
    depth++;
    try {
      return shape.measure().of(object, this);
    } catch (RuntimeException e) {
      gap = "reading a " + object.getClass().getTypeName() + " in it threw " + e;
      return 0;
    } finally {
      depth--;
    }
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

  /**
   * Returns the size of so many elements, given what measures those at hand by their position. They
   * are all of them, or an even choice.
   */
  long spread(int count, int atHand, IntToLongFunction element) {
    if (atHand == 0) {
      return 0;
    }
    int reserve = left / 2;
    long firstElement = element.applyAsLong(0);
    int tanglesBefore = tangles;
    long later = 0;
    int taken = 1;
    while (taken < atHand && (taken < 2 || (left > reserve && taken < MOST_ELEMENTS))) {
      later += element.applyAsLong(atHand <= FEW ? taken : (int) (taken * PRIME % atHand));
      taken++;
    }
    if (taken == count) {
      return firstElement + later;
    } else if (taken < FAIR_SAMPLE && tangles > tanglesBefore) {
      gap = "it is too large to be walked, and its elements lead to each other";
      return firstElement + later;
    }
    // The first has borne whatever the elements share, so the rest are not like it.
    return firstElement + (long) Math.min(1e15, (double) later * (count - 1) / (taken - 1));
  }
}
