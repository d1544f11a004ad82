package dev.holdfast.copy;

import java.util.IdentityHashMap;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One copy of one value: a depth-first walk that finishes objects in the order that deserialization
 * would, so that hash codes, record constructors and hooks see complete parts.
 *
 * <p>A {@link Visit} stands for each object met, and serves twice. Linked to its parent it is a
 * stack frame on the heap, so a chain of any length is copied. Linked to the visit before it, it is
 * an entry in the list that keeps shared references shared. Most values have a few objects, and
 * scanning that list is then far cheaper than giving each a first identity hash.
 *
 * <p>Only a cycle needs a copy to exist before its parts do, so a shell is made on demand.
 */
final class Walk {
  private static final int MOST_TO_SCAN = 32;

  /** An immutable object with no more parts than this is quicker to check again than to look up. */
  private static final int FEW_PARTS = 8;

  private @Nullable Visit latest;
  private int visits;
  private @Nullable IdentityHashMap<Object, Visit> index;

  private int arraysAndViews;
  private boolean hasView;

  private Walk() {}

  /**
   * Returns a copy of a value whose plan is not {@link Plans#SHARED}.
   *
   * @throws NeedsStream if only serialization can give the right one
   */
  static @Nullable Object over(Object value, Plan plan) throws Throwable {
    @Nullable Object[] parts = plan.parts(value);
    if (isSmallAndImmutable(plan, parts)) {
      return value;
    }
    var walk = new Walk();
    Object copy = walk.complete(walk.begin(value, plan, parts, null));
    if (walk.hasView && walk.arraysAndViews > 1) {
      walk.checkViews();
    }
    return copy;
  }

  /** Puts an object together from copies of its parts, which a stream has made. */
  static @Nullable Object rebuild(Object source, @Nullable Object[] parts) throws Throwable {
    return Plans.of(source).finish(source, null, parts, new Walk());
  }

  /** Replaces each part by its copy, for a plan that must have them in the middle of a hook. */
  void copyAll(@Nullable Object[] parts) throws Throwable {
    // A frame that stands for no object, so it is not listed and has nothing to build.
    complete(new Visit(parts, Plans.SHARED, parts, null, null));
  }

  /** Returns the shell of an object that is being copied. */
  Object shellOf(Object source) throws Throwable {
    return Objects.requireNonNull(find(source)).shell();
  }

  /** Notes an array of objects, or a view from {@code Arrays.asList}, for {@link #checkViews}. */
  void noteArray(boolean view) {
    arraysAndViews++;
    hasView |= view;
  }

  private @Nullable Object complete(Visit first) throws Throwable {
    Visit visit = first;
    while (true) {
      Visit child = advance(visit);
      if (child != null) {
        visit = child;
        continue;
      }
      Object copy = visit.finish(this);
      if (visit.parent == null) {
        return copy;
      }
      visit = visit.parent;
      visit.accept(copy);
    }
  }

  /** Settles parts until one needs a visit of its own, and returns that; null when none is left. */
  private @Nullable Visit advance(Visit visit) throws Throwable {
    @Nullable Object[] parts = visit.parts;
    for (int i = visit.next; i < parts.length; i++) {
      Object part = parts[i];
      if (part == null) {
        continue;
      }
      Plan plan = Plans.of(part);
      if (plan == Plans.SHARED) {
        continue;
      }
      visit.next = i;
      Visit earlier = find(part);
      if (earlier != null) {
        visit.accept(earlier.done ? earlier.copy : earlier.shell());
        continue;
      }
      @Nullable Object[] inner = plan.parts(part);
      if (!isSmallAndImmutable(plan, inner)) {
        return begin(part, plan, inner, visit);
      }
    }
    return null;
  }

  private static boolean isSmallAndImmutable(Plan plan, @Nullable Object[] parts) {
    if (!plan.frozen || parts.length > FEW_PARTS) {
      return false;
    }
    for (Object part : parts) {
      if (part != null && Plans.of(part) != Plans.SHARED) {
        return false;
      }
    }
    return true;
  }

  private Visit begin(Object source, Plan plan, @Nullable Object[] parts, @Nullable Visit parent) {
    var visit = new Visit(source, plan, parts, parent, latest);
    latest = visit;
    if (index != null) {
      index.put(source, visit);
    } else if (++visits > MOST_TO_SCAN) {
      index = new IdentityHashMap<>(4 * MOST_TO_SCAN);
      for (Visit each = visit; each != null; each = each.previous) {
        index.put(each.source, each);
      }
    }
    return visit;
  }

  private @Nullable Visit find(Object source) {
    if (index != null) {
      return index.get(source);
    }
    Visit visit = latest;
    while (visit != null && visit.source != source) {
      visit = visit.previous;
    }
    return visit;
  }

  /**
   * A view from {@code Arrays.asList} was given an array of its own, which is wrong if the value
   * reaches the same array by another way. Asking is slow, so it waits until that is possible.
   */
  private void checkViews() {
    var viewed = new IdentityHashMap<Object, Visit>(4);
    for (Visit visit = latest; visit != null; visit = visit.previous) {
      if (visit.plan == CollectionPlans.ARRAY_VIEW) {
        Object array = Backing.of(visit.source);
        if (find(array) != null || viewed.put(array, visit) != null) {
          throw new NeedsStream();
        }
      }
    }
  }

  private static final class Visit {
    final Object source;
    final Plan plan;
    final @Nullable Object[] parts;
    final @Nullable Visit parent;
    final @Nullable Visit previous;

    /** The part being copied: those before it have been replaced by their copies. */
    int next;

    boolean changed;
    boolean done;

    /** Until {@link #done}, the shell if there is one. */
    @Nullable Object copy;

    Visit(
        Object source,
        Plan plan,
        @Nullable Object[] parts,
        @Nullable Visit parent,
        @Nullable Visit previous) {
      this.source = source;
      this.plan = plan;
      this.parts = parts;
      this.parent = parent;
      this.previous = previous;
    }

    void accept(@Nullable Object partCopy) {
      changed |= parts[next] != partCopy;
      parts[next++] = partCopy;
    }

    Object shell() throws Throwable {
      if (copy == null) {
        copy = plan.shell(source);
      }
      return copy;
    }

    @Nullable Object finish(Walk walk) throws Throwable {
      boolean shared = plan.frozen && !changed && copy == null;
      copy = shared ? source : plan.finish(source, copy, parts, walk);
      done = true;
      return copy;
    }
  }
}
