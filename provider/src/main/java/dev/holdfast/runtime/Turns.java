package dev.holdfast.runtime;

import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * The limit on how many background loads the caches of one manager run at once. Loads that were
 * asked for go before refreshes, and each kind in the order of arrival.
 */
final class Turns {
  /** How far loads that other background loads ask for, and may wait for, can exceed the limit. */
  private static final int OVERDRAFT = 256;

  private final int limit;

  // Guarded by this.
  private final Set<Runnable> required = new LinkedHashSet<>();
  private final Set<Runnable> optional = new LinkedHashSet<>();
  private int taken;

  Turns(int limit) {
    this.limit = limit;
  }

  /** Runs the action once there is a turn for it. The action passes the turn on, and is quick. */
  void require(Runnable action, boolean mayOverdraw) {
    synchronized (this) {
      if (!tryTake(mayOverdraw ? OVERDRAFT : 0)) {
        required.add(action);
        return;
      }
    }
    action.run();
  }

  /** Like {@link #require}, but returns false rather than lengthen a line of that many. */
  boolean request(Runnable action, int maxWaiting) {
    synchronized (this) {
      if (!tryTake(0)) {
        return optional.size() < maxWaiting && optional.add(action);
      }
    }
    action.run();
    return true;
  }

  private boolean tryTake(int overdraft) {
    if (taken - overdraft >= limit) {
      return false;
    }
    taken++;
    return true;
  }

  /** Takes an action out of the line; returns false if it has had its turn. */
  synchronized boolean withdraw(Runnable action) {
    return required.remove(action) || optional.remove(action);
  }

  void giveBack() {
    Runnable next;
    synchronized (this) {
      taken--;
      Iterator<Runnable> line = (required.isEmpty() ? optional : required).iterator();
      if (!line.hasNext() || !tryTake(0)) {
        return;
      }
      next = line.next();
      line.remove();
    }
    next.run();
  }

  synchronized int taken() {
    return taken;
  }
}
