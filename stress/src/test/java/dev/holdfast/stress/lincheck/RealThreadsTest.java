package dev.holdfast.stress.lincheck;

import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.jvm.agent.InstrumentationMode;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Lincheck's stress mode: many more scenarios than model checking, scheduled by the system. */
class RealThreadsTest {

  @BeforeAll
  static void instrument() {
    Checks.instrument(InstrumentationMode.STRESS);
  }

  @ParameterizedTest
  @EnumSource
  void everyRunIsLinearizable(Subject subject) {
    Checks.run(subject, subject.operations, new StressOptions(), 15, 200);
  }

  @Test
  void soIsEveryRunOnATier() {
    Checks.run(Subject.MAP, MapOperations.OnTier.class, new StressOptions(), 10, 100);
    Checks.run(Subject.STORE, TierOperations.class, new StressOptions(), 10, 100);
  }
}
