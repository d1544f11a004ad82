package dev.holdfast.core;

import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Runs tasks in the background, those of one key in order and one at a time. A key whose tasks are
 * held up slows its own writers long before it fills the backlog that all keys share.
 */
public final class Lanes<K> {
  private static final int MAX_LENGTH = 1024;

  private final Keys<K> keys;
  private final Workers workers;

  /** Each key's unfinished tasks, the running one first. A lane changes only inside compute. */
  private final Map<Object, Queue<Runnable>> lanes = new ConcurrentHashMap<>();

  public Lanes(Keys<K> keys, Workers workers) {
    this.keys = keys;
    this.workers = workers;
  }

  /** Queues a task that does not throw. Calls for one key come in order, under its claim. */
  public void execute(K key, Runnable task) {
    Object box = keys.box(key);
    Queue<Runnable> fresh = new ArrayDeque<>(1);
    Queue<Runnable> lane =
        lanes.compute(
            box,
            (unused, existing) -> {
              Queue<Runnable> joined = existing == null ? fresh : existing;
              joined.add(task);
              return joined;
            });
    if (lane == fresh) {
      workers.execute(() -> drain(box, task));
    } else {
      workers.addToBacklog(1);
      workers.holdBack(() -> length(box) > MAX_LENGTH);
    }
  }

  /** Returns whether closing has given up on the tasks that are still queued. */
  public boolean isAbandoned() {
    return workers.isAbandoned();
  }

  private int length(Object box) {
    AtomicInteger length = new AtomicInteger();
    lanes.computeIfPresent(
        box,
        (unused, lane) -> {
          length.set(lane.size());
          return lane;
        });
    return length.get();
  }

  /** Runs the lane's first task, then sends the next to the back of the workers' queue. */
  private void drain(Object box, Runnable first) {
    try {
      first.run();
    } finally {
      AtomicReference<Runnable> next = new AtomicReference<>();
      lanes.computeIfPresent(
          box,
          (unused, lane) -> {
            lane.remove();
            next.set(lane.peek());
            return lane.isEmpty() ? null : lane;
          });
      Runnable second = next.get();
      if (second != null) {
        workers.execute(() -> drain(box, second));
        workers.addToBacklog(-1);
      }
    }
  }
}
