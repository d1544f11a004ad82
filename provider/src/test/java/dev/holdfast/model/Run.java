package dev.holdfast.model;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.core.Backstage;
import dev.holdfast.core.Invariants;
import dev.holdfast.model.Contents.Item;
import dev.holdfast.testing.FakeClock;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import javax.cache.CacheManager;

/** Takes a real cache and the reference through the same steps, comparing them after each. */
final class Run implements AutoCloseable {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final Ground ground;
  private final CacheManager manager;
  private final FakeClock clock = new FakeClock();
  private final Setup setup;
  private final Client real;
  private final Client reference;
  private final Contents contents;
  private final Comparison comparison;
  private int taken;

  Run(Setup setup, Ground ground) {
    this.ground = ground;
    this.manager =
        new HoldfastCachingProvider()
            .getCacheManager(URI.create("urn:model"), null, ground.settings());
    this.setup = setup;
    UserCode realUser = new UserCode(setup);
    UserCode referenceUser = new UserCode(setup);
    ReferenceHoldfastCache model = new ReferenceHoldfastCache(setup, referenceUser);
    this.real =
        new Client(
            RealCache.create(manager, setup, realUser, clock),
            realUser,
            RealCache.listener(setup, realUser));
    this.reference = new Client(model, referenceUser, RealCache.listener(setup, referenceUser));
    ground.takeOverHousekeeping(real.cache);
    this.contents = model.contents;
    this.comparison = new Comparison(setup, ground, real, reference, contents);
  }

  /** Takes a step, and around it any that are needed for its outcome to be certain. */
  void take(Step step) {
    Operation operation = step.operation();
    if (real.reservation != null
        && (operation == Operation.RESERVE
            || (Operation.LOADING.contains(operation)
                && step.keys().contains(real.reservation.key())))) {
      compare(
          new Step(Operation.ANSWER_RESERVATION, step.key(), List.of(), step.fault(), step.dice()));
    }
    if (operation == Operation.CLEAR || operation == Operation.TOGGLE_LISTENER) {
      reclaimAll(); // Either would race the announcement of an expiry.
    }
    if (Operation.STORING_SEVERAL.contains(operation)
        && step.keys().size() > 1
        && step.keys().stream().anyMatch(contents.live::containsKey)) {
      compare(Step.of(Operation.LIFT_BOUND));
      compare(step);
      compare(Step.of(Operation.RESTORE_BOUND));
    } else {
      compare(step);
    }
  }

  /** Brings the cache to rest, checks its structure, and closes it. */
  void finish() {
    compare(Step.of(Operation.ANSWER_RESERVATION));
    while (!real.leases.isEmpty()) {
      compare(Step.of(Operation.CLOSE_LEASE));
    }
    Invariants.check(real.cache);
    reclaimAll();
    Invariants.check(real.cache);
    compare(Step.of(Operation.CLOSE));
  }

  /** What has been past its grace period for a second must be gone after a write or a round. */
  private void reclaimAll() {
    while (!contents.overdue.isEmpty()) {
      contents.overdue.clear();
      advance(SECOND.plusSeconds(setup.background().graceSeconds()));
      compare(
          Step.of(setup.background().housekeeping() ? Operation.KEEP_HOUSE : Operation.IDLE_WRITE));
    }
  }

  private void advance(Duration time) {
    clock.advance(time);
    contents.now += time.toNanos();
    contents.expireWhatIsDue();
  }

  private void compare(Step step) {
    taken++;
    real.user.begin(step, taken);
    reference.user.begin(step, taken);
    if (step.operation() == Operation.LET_TIME_PASS) {
      advance(
          step.pick(
              "time",
              SECOND,
              SECOND,
              SECOND.multipliedBy(2),
              SECOND.minusNanos(1),
              Duration.ofNanos(1),
              SECOND.multipliedBy(3),
              Duration.ofMinutes(50)));
    }
    try {
      compareOutcomes(step);
      compareAftermath(step.operation() == Operation.CLOSE);
    } catch (AssertionError e) {
      throw new AssertionError("At call " + taken + ", " + step + ": " + e.getMessage(), e);
    }
  }

  private void compareOutcomes(Step step) {
    contents.peakWeight = Contents.weightOf(contents.live) + Contents.weightOf(contents.overdue);

    Item item = contents.live.get(step.key());
    Value present = contents.valueOf(item);
    Object outcome = real.take(step, realTwinOf(present));
    if (step.operation() == Operation.KEEP_HOUSE && setup.background().housekeeping()) {
      ground.keepHouse(real.cache);
    }
    Backstage.awaitWorkers(real.cache);
    assertThat("the outcome", outcome, is(reference.take(step, present)));
    assertThat("loader and writer calls", real.user.calls(), is(reference.user.calls()));
  }

  /** Returns the instance that the real cache was given where the reference was given this one. */
  private Value realTwinOf(Value present) {
    return present == null
        ? null
        : setup.byValue() ? present.copy() : real.user.made(present.label);
  }

  private void compareAftermath(boolean closed) {
    contents.expireWhatIsDue();
    if (!closed) {
      comparison.followReclaiming();
      comparison.followEvictions();
      comparison.checkContents();
    }
    contents.releaseWhatIsFree();
    comparison.checkStatistics();
    comparison.checkEvents(closed);
    comparison.checkReleases();
    real.user.spoilValues();
  }

  @Override
  public void close() {
    real.leases.forEach(lease -> lease.close());
    manager.close();
  }
}
