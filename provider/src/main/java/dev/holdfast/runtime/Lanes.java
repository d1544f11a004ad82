package dev.holdfast.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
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

  /** The lanes that are too long, each with what opens when it no longer is. */
  private final Map<Lane, Latch> crowded = new HashMap<>();

  private volatile boolean anyCrowded;

  private record Task(Runnable body, boolean foreign) {}

  private static final class Lane {
    final Object key;

    /** The key's unfinished tasks, the running one first. None once the lane has closed. */
    final Queue<Task> tasks = new ArrayDeque<>(1);

    /** How many of them are not foreign. */
    int length;

    Lane(Object key) {
      this.key = key;
    }
  }

  public Lanes(Backlog backlog) {
    this.backlog = backlog;
  }

  /** Returns, as a hint, whether {@link #awaitRoom} has any key to wait for. */
  public boolean isAnyCrowded() {
    return anyCrowded;
  }

  /** Holds a writer back, before it claims the key, while the key's lane is too long. */
  public void awaitRoom(Object key) {
    Latch room;
    lock.lock();
    try {
      room = crowded.get(lanes.get(key));
    } finally {
      lock.unlock();
    }
    if (room != null) {
      backlog.holdBack(room);
    }
  }

  /** Lets go of the writers that are held back. The cache has closed. */
  public void wakeAll() {
    lock.lock();
    try {
      crowded.values().forEach(Latch::open);
    } finally {
      lock.unlock();
    }
  }

  /** Queues a task. Calls for one key come in order, under its claim. */
  public void execute(Object key, Runnable task) {
    enqueue(key, new Task(task, /* foreign= */ false));
  }

  /** Like {@link #execute}, for a foreign task. */
  public void executeForeign(Object key, Runnable task) {
    enqueue(key, new Task(task, /* foreign= */ true));
  }

  private void enqueue(Object key, Task task) {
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
        backlog.add();
        if (++lane.length == MAX_LENGTH) {
          crowded.put(lane, new Latch(() -> null));
          anyCrowded = true;
        }
      }
      if (lane.tasks.size() == 1) {
        start(lane);
      }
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

              backlog.remove();
            }
            advance(lane);
          }
        });
  }

  private void advance(Lane lane) {
    lock.lock();
    try {
      if (!lane.tasks.remove().foreign && lane.length-- == MAX_LENGTH) {
        requireNonNull(crowded.remove(lane)).open();
        anyCrowded = !crowded.isEmpty();
      }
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
