package dev.holdfast.stress.lincheck;

import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.jvm.agent.InstrumentationMode;
import org.junit.jupiter.api.BeforeAll;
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
    Checks.run(subject, new StressOptions(), 15, 200);
  }
}
