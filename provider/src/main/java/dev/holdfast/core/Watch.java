package dev.holdfast.core;

import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import java.util.Set;

/** A lookout on a lease or reservation that its holder might lose without closing. */
public final class Watch extends PhantomReference<Object> {
  private final Set<Watch> watching;
  private final Runnable ifLost;

  Watch(Object handle, ReferenceQueue<Object> queue, Set<Watch> watching, Runnable ifLost) {
    super(handle, queue);
    this.watching = watching;
    this.ifLost = ifLost;
  }

  /** Ends the watch. The caller keeps the handle reachable until this returns. */
  public void cancel() {
    watching.remove(this);
    clear();
  }

  void fire() {
    if (watching.remove(this)) {
      ifLost.run();
    }
  }
}
