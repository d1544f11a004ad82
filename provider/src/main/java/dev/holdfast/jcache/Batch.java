package dev.holdfast.jcache;

import dev.holdfast.core.Headroom;
import dev.holdfast.core.Slot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The claimed slots of a bulk call. All are committed before any listener runs, so that a listener
 * can read the batch's other keys, and all are unclaimed before any release hook runs. Each is
 * closed whatever the others' listeners throw.
 */
final class Batch {
  final Failures failures = new Failures();
  private final List<Slot<?, ?>> slots = new ArrayList<>();
  private final List<@Nullable Runnable> conclusions = new ArrayList<>();
  private final List<Runnable> lastSteps = new ArrayList<>();

  /** Takes over a slot: {@link #finish} runs its conclusion, if it has one, and then closes it. */
  void add(Slot<?, ?> slot, @Nullable Runnable conclusion) {
    slots.add(slot);
    conclusions.add(conclusion);
  }

  /** Adds a step for when every slot is closed. */
  void afterwards(Runnable step) {
    lastSteps.add(step);
  }

  /**
   * Finishes what has been added so far, keeping the failures. No lambdas: see {@link Headroom}.
   */
  void flush() {
    for (int i = 0; i < slots.size(); i++) {
      Runnable conclusion = conclusions.get(i);
      if (conclusion != null) {
        failures.run(conclusion);
      }
      end(slots.get(i), false);
    }
    for (int i = 0; i < slots.size(); i++) {
      end(slots.get(i), true);
    }
    for (int i = 0; i < lastSteps.size(); i++) {
      failures.run(lastSteps.get(i));
    }
    slots.clear();
    conclusions.clear();
    lastSteps.clear();
  }

  private void end(Slot<?, ?> slot, boolean wholly) {
    try {
      if (wholly) {
        slot.close();
      } else {
        slot.unclaim();
      }
    } catch (Throwable e) {
      failures.add(e);
    }
  }

  /** Finishes everything, and throws the first failure. */
  void finish() {
    flush();
    failures.throwFirst();
  }
}
