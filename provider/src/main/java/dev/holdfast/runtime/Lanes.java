package dev.holdfast.runtime;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Runs tasks in the background, those of one key in order and one at a time. A key whose tasks are
 * held up slows its own writers long before it fills the {@link Backlog} that all keys share.
 *
 * <p>A <em>foreign</em> task stems from another node's write. Holding back this node's writers
 * would not stem those, so they count toward neither limit, and whoever queues them must bound
 * them.
 */
public final class Lanes {
  private static final int MAX_LENGTH = 1024;

  private final Backlog backlog;

  /** Guards the lanes and all in them. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Map<Object, Lane> lanes = new HashMap<>();
  private int open;

  private record Task(Runnable body, boolean foreign) {}

  private static final class Lane {
    final Object key;

    /** The key's unfinished tasks, the running one first. None once the lane has closed. */
    final Queue<Task> tasks = new ArrayDeque<>(1);

    /** How many of them are not foreign. */
    final AtomicInteger length = new AtomicInteger();

    Lane(Object key) {
      this.key = key;
    }
  }

  public Lanes(Backlog backlog) {
    this.backlog = backlog;
  }

  /** Queues a task. Calls for one key come in order, under its claim. */
  public void execute(Object key, Runnable task) {
    Lane lane = enqueue(key, new Task(task, /* foreign= */ false));
    if (lane.length.get() > MAX_LENGTH) {
      backlog.holdBackWhile(() -> lane.length.get() > MAX_LENGTH);
    }
  }

  /** Like {@link #execute}, for a foreign task. It never waits. */
  public void executeForeign(Object key, Runnable task) {
    enqueue(key, new Task(task, /* foreign= */ true));
  }

  private Lane enqueue(Object key, Task task) {
    lock.lock();
    try {
      Lane lane = lanes.get(key);
      if (lane == null || lane.tasks.isEmpty()) {
        lane = new Lane(key);
        lanes.put(key, lane);
        open++;
      }
      lane.tasks.add(task);
      if (!task.foreign) {
        lane.length.incrementAndGet();
        backlog.add();
      }
      if (lane.tasks.size() == 1) {
        start(lane);
      }
      return lane;
    } finally {
      lock.unlock();
    }
  }

  /** Sends the lane's first task to the back of the workers' queue. */
  private void start(Lane lane) {
    Task first = lane.tasks.element();
    backlog.workers.execute(
        () -> {
          try {
            first.body.run();
          } finally {
            if (!first.foreign) {
              lane.length.decrementAndGet();
              backlog.remove();
            }
            advance(lane);
          }
        });
  }

  private void advance(Lane lane) {
    lock.lock();
    try {
      lane.tasks.remove();
      if (!lane.tasks.isEmpty()) {
        start(lane);
        return;
      }
      open--;
      if (!lanes.remove(lane.key, lane) && lanes.size() > 2 * open) {
        dropClosedLanes();
      }
    } finally {
      lock.unlock();
    }
  }

  /** The map cannot find a lane whose key, stored by reference, has been changed. */
  private void dropClosedLanes() {
    List<Lane> stillOpen = lanes.values().stream().filter(lane -> !lane.tasks.isEmpty()).toList();
    lanes.clear();
    stillOpen.forEach(lane -> lanes.put(lane.key, lane));
  }
}
