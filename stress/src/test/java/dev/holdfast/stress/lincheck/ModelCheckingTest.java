package dev.holdfast.stress.lincheck;

import org.jetbrains.lincheck.datastructures.ManagedStrategyGuarantee;
import org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.jvm.agent.InstrumentationMode;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Lincheck chooses where threads switch, from a fixed seed, and prints a failing interleaving. */
class ModelCheckingTest {
  /**
   * Lincheck takes a longer loop for a livelock; the cache's waiters spin more than its default.
   */
  private static final int LONGEST_LOOP = 1000;

  @BeforeAll
  static void instrument() {
    Checks.instrument(InstrumentationMode.MODEL_CHECKING);
  }

  @ParameterizedTest
  @EnumSource
  void everyExploredInterleavingIsLinearizable(Subject subject) {
    // Nothing races with the last inspection, and tracing it would cost more than the scenario.
    ManagedStrategyGuarantee untraced =
        ManagedStrategyGuaranteeKt.forClasses(subject.operations.getName())
            .methods("inspectAtRest")
            .ignore();
    Checks.run(
        subject,
        subject.operations,
        new ModelCheckingOptions().loopBound(LONGEST_LOOP).addGuarantee(untraced),
        1,
        subject.interleavings);
  }
}
