package dev.holdfast.copy;

import java.io.NotSerializableException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How to copy the instances of one class: take one apart, and put another together from copies of
 * the parts. A plan leaves the copying of those parts to the {@link Walk}, so it does not recurse.
 * What a class's own constructors and hooks throw is passed on as it is.
 */
abstract class Plan {
  static final Object[] NO_PARTS = {};

  /** Whether an instance never changes, so that it may be shared if all its parts are. */
  final boolean frozen;

  Plan(boolean frozen) {
    this.frozen = frozen;
  }

  /**
   * Returns the objects that the source refers to, in the order that serialization writes them. The
   * caller will overwrite each with its copy.
   */
  @Nullable Object[] parts(Object source) {
    return NO_PARTS;
  }

  /**
   * Returns the copy before it has its parts, for a part that refers back to it.
   *
   * @throws NeedsStream if the copy cannot exist without its parts
   */
  Object shell(Object source) throws Throwable {
    if (!(source instanceof Serializable)) {
      throw new NotSerializableException(
          source.getClass().getName() + " leads back to itself, and");
    }
    throw new NeedsStream();
  }

  /** Returns the finished copy, which is built in the shell if one was asked for. */
  abstract @Nullable Object finish(
      Object source, @Nullable Object shell, @Nullable Object[] parts, Walk walk) throws Throwable;
}
