package dev.holdfast.runtime;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A cache's background loads that wait, and those that run. Whoever takes one answers for it. */
final class Tickets<T> {
  private final Set<T> loads = new HashSet<>();

  /** Held weakly, since an executor may discard a task without a word. */
  private final Set<T> refreshes = Collections.newSetFromMap(new WeakHashMap<>());

  private final Map<T, Thread> running = new HashMap<>();
  volatile int refreshCount;
  volatile long finished;

  synchronized void add(T ticket, boolean refresh) {
    (refresh ? refreshes : loads).add(ticket);
    countRefreshes();
  }

  synchronized boolean take(T ticket) {
    boolean waited = loads.remove(ticket) || refreshes.remove(ticket);
    countRefreshes();
    return waited;
  }

  synchronized int countRefreshes() {
    refreshCount = refreshes.size();
    return refreshCount;
  }

  synchronized List<T> waiting() {
    return Stream.concat(loads.stream(), new ArrayList<>(refreshes).stream()).toList();
  }

  synchronized boolean begin(T ticket) {
    return take(ticket) && running.put(ticket, Thread.currentThread()) == null;
  }

  synchronized void end(T ticket) {
    running.remove(ticket);
    finished++;
    notifyAll();
  }

  synchronized boolean awaitOthers(long deadline) {
    boolean interrupted = false;
    while (!otherThreads().isEmpty() && deadline - System.nanoTime() > 0) {
      try {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return otherThreads().isEmpty();
  }

  /** Under the monitor, so that a thread which has moved on to other work is left alone. */
  synchronized void interruptOthers() {
    otherThreads().forEach(Thread::interrupt);
  }

  private List<Thread> otherThreads() {
    return running.values().stream().filter(thread -> thread != Thread.currentThread()).toList();
  }
}
