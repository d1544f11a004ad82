package dev.holdfast.core;

import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Runs tasks in the background, those of one key in order and one at a time. A key whose tasks are
 * held up slows its own writers long before it fills the backlog that all keys share.
 *
 * <p>A <em>foreign</em> task stems from another node's write. Holding back this node's writers
 * would not stem those, so they count toward neither limit, and whoever queues them must bound
 * them.
 */
public final class Lanes<K> {
  private static final int MAX_LENGTH = 1024;

  private final Keys<K> keys;
  private final Workers workers;

  /** A lane changes only inside compute. */
  private final Map<Object, Lane> lanes = new ConcurrentHashMap<>();

  private static final class Lane {
    /** The key's unfinished tasks, the running one first. */
    final Queue<Runnable> tasks = new ArrayDeque<>(1);

    /** How many of them are not foreign. */
    volatile int length;

    @SuppressWarnings("NonAtomicVolatileUpdate") // Written inside compute alone.
    void count(Runnable task, int change) {
      if (!(task instanceof Foreign)) {
        length += change;
      }
    }
  }

  private record Foreign(Runnable task) implements Runnable {
    @Override
    public void run() {
      task.run();
    }
  }

  public Lanes(Keys<K> keys, Workers workers) {
    this.keys = keys;
    this.workers = workers;
  }

  /** Queues a task that does not throw. Calls for one key come in order, under its claim. */
  public void execute(K key, Runnable task) {
    Object box = keys.box(key);
    Lane fresh = new Lane();
    Lane lane =
        lanes.compute(
            box,
            (unused, existing) -> {
              Lane joined = existing == null ? fresh : existing;
              joined.tasks.add(task);
              joined.count(task, 1);
              return joined;
            });
    if (lane == fresh) {
      start(box, task);
    } else if (!(task instanceof Foreign)) {
      workers.addToBacklog(1);
      workers.holdBack(() -> lane.length > MAX_LENGTH);
    }
  }

  /** Like {@link #execute}, for a foreign task. It never waits. */
  public void executeForeign(K key, Runnable task) {
    execute(key, new Foreign(task));
  }

  /** Runs a foreign task that belongs to no lane. */
  public void executeForeign(Runnable task) {
    workers.addToBacklog(-1); // Offsets the workers' own count for as long as that lasts.
    workers.execute(
        () -> {
          try {
            task.run();
          } finally {
            workers.addToBacklog(1);
          }
        });
  }

  /** Returns whether closing has given up on the tasks that are still queued. */
  public boolean isAbandoned() {
    return workers.isAbandoned();
  }

  private void start(Object box, Runnable first) {
    if (first instanceof Foreign) {
      executeForeign(() -> drain(box, first));
    } else {
      workers.execute(() -> drain(box, first));
    }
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
            lane.count(lane.tasks.remove(), -1);
            next.set(lane.tasks.peek());
            return lane.tasks.isEmpty() ? null : lane;
          });
      Runnable second = next.get();
      if (second != null) {
        start(box, second);
        if (!(second instanceof Foreign)) {
          workers.addToBacklog(-1);
        }
      }
    }
  }
}
