package dev.holdfast.jcache.near;

import org.jspecify.annotations.Nullable;

/**
 * A value in a {@link NearCache}.
 *
 * <pre>
 *   reserve()        fill()            invalidated or evicted
 *   --------&gt; blank -------&gt; filled ---------------------------&gt; dead
 *               '-------------------------------------------------^
 * </pre>
 */
public abstract class Copy<V> {
  /** What the store calls the entry when it says that it has changed. */
  public final Object name;

  private volatile @Nullable V value;

  /** Guarded by this. */
  private boolean blank = true;

  protected Copy(Object name) {
    this.name = name;
  }

  /** Returns whether the copy, which has been filled, may still be served. */
  protected abstract boolean isFresh();

  /** Returns null unless it is filled. The value publishes what was set before the filling. */
  public final @Nullable V value() {
    return value;
  }

  final synchronized boolean fill(V read) {
    if (!blank) {
      return false;
    }
    blank = false;
    value = read;
    return true;
  }

  final synchronized boolean isOfUse() {
    return blank || (value != null && isFresh());
  }

  final synchronized void kill() {
    blank = false;
    value = null;
  }
}
