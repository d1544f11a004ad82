package dev.holdfast.jcache;

import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The claimed slots of a bulk call or a load. All are committed before any listener runs, so that a
 * listener can read the batch's other keys. All are unclaimed, and their waiters told, before any
 * release hook runs. Each is closed whatever the others' listeners throw.
 */
public final class Batch {
  final Failures failures = new Failures();

  private final List<Runnable> announcements = new ArrayList<>();
  private final List<Runnable> whenUnclaimed = new ArrayList<>();
  private final List<Slot<?, ?>> slots = new ArrayList<>();

  /** Takes over a slot, with what tells the listeners of its change if it has made one. */
  public void add(Slot<?, ?> slot, @Nullable Runnable conclusion) {
    slots.add(slot);
    if (conclusion != null) {
      announcements.add(conclusion);
    }
    announcements.add(slot::unclaim);
  }

  /** Adds a step for when no slot is claimed. */
  public void afterwards(Runnable step) {
    whenUnclaimed.add(step);
  }

  /** Tells listeners and waiters of what has been added so far, keeping the failures. */
  public void announce() {
    runAll(announcements);
    runAll(whenUnclaimed);
  }

  /** Like {@link #announce}, and closes the slots, which may evict and run hooks. */
  public void flush() {
    announce();
    slots.forEach(slot -> failures.run(slot::close));
    slots.clear();
  }

  /** Finishes everything, and throws the first failure. */
  public void finish() {
    flush();
    failures.throwFirst();
  }

  private void runAll(List<Runnable> steps) {
    steps.forEach(failures::run);
    steps.clear();
  }
}
