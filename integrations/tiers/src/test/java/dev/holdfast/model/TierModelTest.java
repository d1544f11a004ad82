package dev.holdfast.model;

import dev.holdfast.testing.Warnings;
import dev.holdfast.tiers.Rig;
import dev.holdfast.tiers.cache.Insides;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import javax.cache.Cache;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

/** The provider's model test, with a few copies on the heap and the entries in tiers. */
class TierModelTest {
  private static final Set<Operation> OF_LEASES =
      Set.of(
          Operation.ACQUIRE,
          Operation.ACQUIRE_EVEN_IF_EXPIRED,
          Operation.FETCH,
          Operation.FETCH_ASYNC);

  private final Warnings warnings = new Warnings();
  private Path directory;

  private record OnTiers(Path directory, String tiers) implements Ground {
    @Override
    public Properties settings() {
      return Rig.settings(directory, tiers + " disk-allow=dev.holdfast.model.*");
    }

    @Override
    public boolean boundsEntries() {
      return false;
    }

    @Override
    public boolean holds(Cache<String, ?> cache, String key) {
      return Insides.holds(cache, key);
    }

    @Override
    public void takeOverHousekeeping(Cache<?, ?> cache) {
      Insides.takeOverHousekeeping(cache);
    }

    @Override
    public void keepHouse(Cache<?, ?> cache) {
      Insides.keepHouse(cache);
    }
  }

  @BeforeProperty
  void makeTheDirectory() throws IOException {
    directory = Files.createTempDirectory("model");
  }

  @AfterProperty
  void tidyUp() throws IOException {
    warnings.close();
    Rig.delete(directory);
  }

  @Property(tries = 800, seed = "107", edgeCases = EdgeCasesMode.NONE)
  void everySequenceAgreesWithTheReference(
      @ForAll("tiers") String tiers,
      @ForAll("setups") Setup setup,
      @ForAll("steps") List<Step> steps)
      throws IOException {
    try (Run run =
        new Run(setup, new OnTiers(Files.createTempDirectory(directory, "run"), tiers))) {
      steps.forEach(run::take);
      run.finish();
    }
  }

  @Provide
  Arbitrary<String> tiers() {
    return Arbitraries.of(
        "off-heap=64kB",
        "disk=64kB",
        "off-heap=64kB disk=64kB",
        "off-heap=64kB disk=64kB persistent=true");
  }

  /** A tier has no refreshes or grace, and the reference's values and releases go by instance. */
  @Provide
  Arbitrary<Setup> setups() {
    return Setup.any()
        .map(
            it ->
                new Setup(
                    new Setup.Eviction(
                        it.eviction().policy(),
                        it.eviction().segments(),
                        it.eviction().maxSize(),
                        false),
                    /* byValue= */ true,
                    it.expiry(),
                    it.loading(),
                    it.writeThrough(),
                    it.listening(),
                    /* hearsReleases= */ false,
                    new Setup.Background(it.background().housekeeping(), false, 0)));
  }

  @Provide
  Arbitrary<List<Step>> steps() {
    return Step.any()
        .filter(
            step ->
                !OF_LEASES.contains(step.operation()) && step.options().getWeight().orElse(1) <= 1)
        .list()
        .ofMaxSize(120)
        .withSizeDistribution(RandomDistribution.uniform());
  }
}
