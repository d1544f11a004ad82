package dev.holdfast.model;

import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

/**
 * Random sequences of every operation, on a random cell of the {@link Setup} matrix, against a
 * plain reference cache. A failure is shrunk to a short sequence and printed with its setup.
 */
class ModelTest {
  private final Logger logger = Logger.getLogger("dev.holdfast");

  /** A failed reload of a present entry is logged, and the steps plan many. */
  @BeforeProperty
  void silenceTheLog() {
    logger.setLevel(Level.OFF);
  }

  @AfterProperty
  void restoreTheLog() {
    logger.setLevel(null);
  }

  @Property(tries = 1500, seed = "107", edgeCases = EdgeCasesMode.NONE)
  void everySequenceAgreesWithTheReference(
      @ForAll("setups") Setup setup, @ForAll("steps") List<Step> steps) {
    try (Run run = new Run(setup, new Ground() {})) {
      steps.forEach(run::take);
      run.finish();
    }
  }

  @Provide
  Arbitrary<Setup> setups() {
    return Setup.any();
  }

  @Provide
  Arbitrary<List<Step>> steps() {
    return Step.any().list().ofMaxSize(120).withSizeDistribution(RandomDistribution.uniform());
  }
}
