package dev.holdfast.jcache;

import dev.holdfast.core.Slot;
import java.util.ArrayList;
import java.util.List;

/**
 * The claimed slots of a bulk call. All are committed before any listener runs, so that a listener
 * can read the batch's other keys, and all are unclaimed before any release hook runs. Each is
 * closed whatever the others' listeners throw.
 */
public final class Batch {
  final Failures failures = new Failures();
  private final List<Runnable> steps = new ArrayList<>();
  private final List<Runnable> closes = new ArrayList<>();
  private final List<Runnable> lastSteps = new ArrayList<>();

  /** Takes over a slot: {@link #finish} runs its conclusion and then closes it. */
  public void add(Slot<?, ?> slot, Runnable conclusion) {
    steps.add(conclusion);
    steps.add(slot::unclaim);
    closes.add(slot::close);
  }

  /** Adds a step for when every slot is closed. */
  public void afterwards(Runnable step) {
    lastSteps.add(step);
  }

  /** Finishes what has been added so far, keeping the failures. */
  public void flush() {
    for (List<Runnable> list : List.of(steps, closes, lastSteps)) {
      list.forEach(failures::run);
      list.clear();
    }
  }

  /** Finishes everything, and throws the first failure. */
  public void finish() {
    flush();
    failures.throwFirst();
  }
}
