package dev.holdfast.jcache;

import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The claimed slots of a bulk call. All are committed before any listener runs, so that a listener
 * can read the batch's other keys, and all are unclaimed before any release hook runs. Each is
 * closed whatever the others' listeners throw.
 */
public final class Batch {
  final Failures failures = new Failures();
  private final List<Slot<?, ?>> slots = new ArrayList<>();
  private final List<@Nullable Runnable> conclusions = new ArrayList<>();
  private final List<Runnable> lastSteps = new ArrayList<>();

  /** Takes over a slot: {@link #finish} runs its conclusion, if it has one, and then closes it. */
  public void add(Slot<?, ?> slot, @Nullable Runnable conclusion) {
    slots.add(slot);
    conclusions.add(conclusion);
  }

  /** Adds a step for when every slot is closed. */
  public void afterwards(Runnable step) {
    lastSteps.add(step);
  }

  /** Finishes what has been added so far, keeping the failures. */
  public void flush() {
    for (int i = 0; i < slots.size(); i++) {
      Runnable conclusion = conclusions.get(i);
      if (conclusion != null) {
        failures.run(conclusion);
      }
      failures.run(slots.get(i)::unclaim);
    }
    slots.forEach(slot -> failures.run(slot::close));
    lastSteps.forEach(failures::run);
    slots.clear();
    conclusions.clear();
    lastSteps.clear();
  }

  /** Finishes everything, and throws the first failure. */
  public void finish() {
    flush();
    failures.throwFirst();
  }
}
