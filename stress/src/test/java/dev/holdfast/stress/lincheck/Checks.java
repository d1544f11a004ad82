package dev.holdfast.stress.lincheck;

import java.util.concurrent.TimeUnit;
import net.bytebuddy.agent.ByteBuddyAgent;
import org.jetbrains.lincheck.datastructures.Options;
import org.jetbrains.lincheck.jvm.agent.InstrumentationMode;
import org.jetbrains.lincheck.jvm.agent.LincheckInstrumentation;

/** Runs Lincheck: every outcome of racing calls must be one that some order of them would give. */
final class Checks {
  /** Multiplies both the random scenarios and the runs of each. Above 1, three threads race. */
  static final int EFFORT = Integer.getInteger("lincheck.effort", 1);

  /** Lincheck's own limit for one run includes rewriting classes, which a busy machine exceeds. */
  private static final long HANG_MILLIS = TimeUnit.MINUTES.toMillis(3);

  private Checks() {}

  /**
   * Rewrites classes for the rest of this JVM's life, which is one test class. Left to itself,
   * Lincheck does and undoes that for every subject, and it takes longer than the checks.
   */
  static void instrument(InstrumentationMode mode) {
    LincheckInstrumentation.INSTANCE.attachJavaAgentStatically(ByteBuddyAgent.install());
    LincheckInstrumentation.INSTANCE.install(mode);
  }

  /** Takes the subject's own operations, or others that must behave as those do. */
  static void run(
      Subject subject,
      Class<?> operations,
      Options<?, ?> options,
      int randomScenarios,
      int runsOfEach) {
    options.sequentialSpecification(subject.specification);
    options.iterations(randomScenarios * EFFORT);
    options.invocationsPerIteration(runsOfEach * EFFORT);
    options.threads(EFFORT == 1 ? 2 : 3);
    options.actorsBefore(2);
    options.actorsPerThread(2);
    options.actorsAfter(1);
    options.invocationTimeout$lincheck(HANG_MILLIS);
    for (String scenario : subject.scenarios) {
      options.addCustomScenario(Scenarios.parse(operations, scenario));
    }
    options.check(operations);
  }
}
