package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Named.named;

import dev.holdfast.testing.Await;
import dev.holdfast.testing.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.configuration.Factory;
import javax.cache.event.EventType;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What a policy's odd answers mean: zero, null and an exception. */
class ExpiryPolicyTest extends Fixture {
  private final ScriptedPolicy policy = new ScriptedPolicy();

  private static List<Named<Factory<ExpiryPolicy>>> zeroAtCreation() {
    var equalToZero = new javax.cache.expiry.Duration(TimeUnit.HOURS, 0);
    ScriptedPolicy custom = new ScriptedPolicy();
    custom.creation = () -> equalToZero;
    return List.of(
        named("ZERO", CreatedExpiryPolicy.factoryOf(ScriptedPolicy.ZERO)),
        named("zero hours", TouchedExpiryPolicy.factoryOf(equalToZero)),
        named("custom", () -> custom));
  }

  private static List<Named<Supplier<javax.cache.expiry.Duration>>> nonAnswers() {
    return List.of(
        named("null", () -> null),
        named(
            "throws",
            () -> {
              throw new IllegalStateException("a policy's bug");
            }));
  }

  static Stream<Arguments> zeroWrites() {
    return pairs(Write.creating(), zeroAtCreation());
  }

  static Stream<Arguments> zeroLoads() {
    return pairs(Load.all(), zeroAtCreation());
  }

  static Stream<Arguments> unansweredCreations() {
    return pairs(Write.creating(), nonAnswers());
  }

  static Stream<Arguments> unansweredLoads() {
    return pairs(Load.all(), nonAnswers());
  }

  static Stream<Arguments> unansweredUpdates() {
    return pairs(Write.updating(), nonAnswers());
  }

  static Stream<Arguments> unansweredAccesses() {
    return pairs(Load.reads(), nonAnswers());
  }

  @ParameterizedTest
  @MethodSource("zeroWrites")
  void zeroAtCreationStoresNothingButReachesTheWriter(Write write, Factory<ExpiryPolicy> zero) {
    var cache = create(wired().setExpiryPolicyFactory(zero).setStatisticsEnabled(true));

    write.run(cache, "key");

    assertThat(cache.size(), is(0L));
    assertThat(recorder.heard, empty());
    assertThat(cache.stats().puts(), is(0L));
    assertThat(backend.writes, contains("key=new"));
  }

  @ParameterizedTest
  @MethodSource("zeroLoads")
  void zeroAtCreationStillReturnsTheLoadedValue(Load load, Factory<ExpiryPolicy> zero) {
    var cache = create(wired().setExpiryPolicyFactory(zero));
    backend.rows.put("key", "value");

    assertThat(load.run(cache, "key"), is(load.returnsValue() ? "value" : null));

    assertThat(cache.size(), is(0L));
    assertThat(recorder.heard, empty());
    assertThat(backend.loads, hasSize(1));
  }

  @ParameterizedTest
  @MethodSource(Write.UPDATING)
  void zeroAtUpdateExpiresTheNewValue(Write write) {
    policy.update = () -> ScriptedPolicy.ZERO;
    var cache = create(recorder.listening(policy.ruling(strings())));
    cache.put("key", "old");

    write.run(cache, "key");

    assertThat(cache.get("key"), nullValue());
    Await.untilAsserted(
        () ->
            assertThat(
                recorder.types(),
                contains(EventType.CREATED, EventType.UPDATED, EventType.EXPIRED)));
  }

  @ParameterizedTest
  @MethodSource(Load.READS)
  void zeroAtAccessServesTheValueOneLastTime(Load read) {
    policy.access = () -> ScriptedPolicy.ZERO;
    var cache = create(policy.ruling(strings()));
    cache.put("key", "value");

    assertThat(read.run(cache, "key"), is("value"));
    assertThat(read.run(cache, "key"), nullValue());
  }

  @ParameterizedTest
  @MethodSource("unansweredCreations")
  void noAnswerAtCreationMeansEternal(Write write, Supplier<javax.cache.expiry.Duration> answer) {
    policy.creation = answer;
    var cache = create(policy.ruling(strings()));

    write.run(cache, "a");
    write.run(cache, "b");

    assertEternalAndLoggedOnce(cache);
  }

  @ParameterizedTest
  @MethodSource("unansweredLoads")
  void noAnswerAtLoadMeansEternal(Load load, Supplier<javax.cache.expiry.Duration> answer) {
    policy.creation = answer;
    var cache = create(policy.ruling(readThrough()));
    backend.rows.putAll(Map.of("a", "new", "b", "new"));

    load.run(cache, "a");
    load.run(cache, "b");

    assertEternalAndLoggedOnce(cache);
  }

  private void assertEternalAndLoggedOnce(Cache<String, String> cache) {
    clock.advance(Duration.ofDays(36_500));
    assertThat(contents(cache), is(Map.of("a", "new", "b", "new")));
    assertThat(warnings.about(cache.getName()), hasSize(1));
  }

  @ParameterizedTest
  @MethodSource("unansweredUpdates")
  void noAnswerAtUpdateKeepsTheDeadline(Write write, Supplier<javax.cache.expiry.Duration> answer) {
    policy.update = answer;

    assertKeepsTheDeadline(cache -> write.run(cache, "key"), "new");
  }

  @ParameterizedTest
  @MethodSource("unansweredAccesses")
  void noAnswerAtAccessKeepsTheDeadline(Load read, Supplier<javax.cache.expiry.Duration> answer) {
    policy.access = answer;

    assertKeepsTheDeadline(cache -> assertThat(read.run(cache, "key"), is("old")), "old");
  }

  private void assertKeepsTheDeadline(Consumer<Cache<String, String>> use, String leaves) {
    policy.creation = () -> ScriptedPolicy.TTL;
    var cache = create(policy.ruling(strings()));
    cache.put("key", "old");
    clock.advance(TTL.minusNanos(1));

    use.accept(cache);

    assertThat(contents(cache), is(Map.of("key", leaves)));
    clock.advance(Duration.ofNanos(1));
    assertThat(cache.containsKey("key"), is(false));
    assertThat(warnings.about(cache.getName()).size(), lessThanOrEqualTo(1));
  }

  @Test
  void nullAtUpdateAndAccessIsNormalAndNotLogged() {
    var cache = create(policy.ruling(strings()));

    cache.put("key", "old");
    cache.put("key", "new");

    assertThat(cache.get("key"), is("new"));
    assertThat(warnings.about(cache.getName()), empty());
  }

  @Test
  void anAccessThatIsSlowToBeCountedDoesNotReviveAnEntryThatHasBeenSeenExpired() {
    ScriptedPolicy slow = new ScriptedPolicy();
    slow.creation = () -> ScriptedPolicy.TTL;
    slow.access =
        () -> {
          gate.stopFirst();
          return ScriptedPolicy.TTL;
        };
    var cache = create(strings().setHousekeeping(false).setExpiryPolicyFactory(() -> slow));
    cache.put("key", "value");
    Task<String> reader = call(() -> cache.get("key"));
    gate.awaitArrivals(1);
    clock.advance(TTL);
    assertThat(cache.containsKey("key"), is(false));

    gate.open();

    assertThat(reader.get(), is("value"));
    assertThat(cache.containsKey("key"), is(false));
  }
}
