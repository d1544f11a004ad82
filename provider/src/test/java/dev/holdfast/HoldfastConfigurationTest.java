package dev.holdfast;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class HoldfastConfigurationTest {
  private final HoldfastConfiguration<String, String> configuration = new HoldfastConfiguration<>();

  @Test
  void startsWithTheDocumentedDefaults() {
    assertThat(configuration.getMaxSize(), is(0L));
    assertThat(configuration.isUnboundedByDefault(), is(true));
    assertThat(configuration.getPolicy(), is(EvictionPolicy.ADAPTIVE));
    assertThat(configuration.getSegments(), is(0));
    assertThat(configuration.getGetsPerPromote(), is(5));
    assertThat(configuration.getShrinkRatio(), is(0.2));
    assertThat(configuration.getProbationRatio(), is(0.25));
    assertThat(configuration.isHousekeeping(), is(true));
    assertThat(configuration.isTrackLeases(), is(false));
    assertThat(configuration.getRefreshAfter(), nullValue());
    assertThat(configuration.getWeigherFactory(), nullValue());
  }

  @Test
  void everyInheritedSetterKeepsAChainGoing() throws Exception {
    for (Method inherited : MutableConfiguration.class.getMethods()) {
      if (inherited.getReturnType() == MutableConfiguration.class) {
        Method own =
            HoldfastConfiguration.class.getMethod(
                inherited.getName(), inherited.getParameterTypes());
        assertEquals(HoldfastConfiguration.class, own.getReturnType(), inherited.getName());
      }
    }
  }

  @Test
  void aValueOutOfRangeIsRefusedByNameAndChangesNothing() {
    assertRefusedAs("max-size is -1", () -> configuration.setMaxSize(-1));
    for (int segments : new int[] {-1, 3, 131_072, Integer.MIN_VALUE}) {
      assertRefusedAs("segments is " + segments, () -> configuration.setSegments(segments));
    }
    for (int gets : new int[] {0, 32_768}) {
      assertRefusedAs("gets-per-promote is " + gets, () -> configuration.setGetsPerPromote(gets));
    }
    for (double ratio : new double[] {-0.1, 1.1, Double.NaN}) {
      assertRefusedAs("shrink-ratio is " + ratio, () -> configuration.setShrinkRatio(ratio));
      assertRefusedAs("probation-ratio is " + ratio, () -> configuration.setProbationRatio(ratio));
    }
    for (Duration time : List.of(Duration.ofSeconds(-1), Duration.ofNanos(1))) {
      assertRefusedAs("expire-after-write", () -> configuration.setExpireAfterWrite(time));
      assertRefusedAs("expire-after-access", () -> configuration.setExpireAfterAccess(time));
      assertRefusedAs("stale-if-error", () -> configuration.setStaleIfError(time));
    }
    assertRefusedAs("refresh-after", () -> configuration.setRefreshAfter(Duration.ZERO));

    assertEquals(new HoldfastConfiguration<String, String>(), configuration);
  }

  @Test
  void theEndsOfEachRangeAreAccepted() {
    assertThat(configuration.setMaxSize(Long.MAX_VALUE).getMaxSize(), is(Long.MAX_VALUE));
    assertThat(configuration.setSegments(65_536).getSegments(), is(65_536));
    assertThat(configuration.setGetsPerPromote(1).getGetsPerPromote(), is(1));
    assertThat(configuration.setGetsPerPromote(32_767).getGetsPerPromote(), is(32_767));
    assertThat(configuration.setShrinkRatio(0).getShrinkRatio(), is(0.0));
    assertThat(configuration.setShrinkRatio(1).getShrinkRatio(), is(1.0));
  }

  @Test
  void aHugeDurationStillFitsInNanoseconds() {
    configuration.setRefreshAfter(Duration.ofSeconds(Long.MAX_VALUE));

    assertThat(configuration.getRefreshAfter().toNanos(), is(Long.MAX_VALUE));
  }

  @Test
  void theLastWayOfSettingExpiryWins() {
    Factory<ExpiryPolicy> own = CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_DAY);

    configuration.setExpiryPolicyFactory(own).setExpireAfterWrite(Duration.ofMinutes(1));
    assertThat(
        configuration.getExpiryPolicyFactory(),
        is(ModifiedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_MINUTE)));

    configuration.setExpiryPolicyFactory(own);
    assertThat(configuration.getExpiryPolicyFactory(), is(own));
    assertThat(configuration.getExpireAfterWrite(), nullValue());
  }

  @Test
  void plainLambdasServeAsInstances() {
    AtomicLong now = new AtomicLong(7);
    configuration
        .setWeigher((key, value) -> value.length())
        .setSegmentFunction(String::length)
        .setClock(now::get);

    var copy = new HoldfastConfiguration<>(configuration);

    assertThat(copy.getWeigherFactory().create().weigh("k", "four"), is(4L));
    assertThat(copy.getSegmentFunctionFactory().create().applyAsInt("abc"), is(3));
    assertThat(copy.getClockFactory().create().getAsLong(), is(7L));
    assertEquals(configuration, copy);
  }

  @Test
  void aCopyIsIndependent() {
    var copy = new HoldfastConfiguration<>(configuration.setMaxSize(5));

    configuration.setMaxSize(6);

    assertThat(copy.getMaxSize(), is(5L));
    assertThat(copy, not(configuration));
  }

  @Test
  void withNothingAddedItEqualsAPlainConfigurationBothWays() {
    var plain = new MutableConfiguration<String, String>().setStatisticsEnabled(true);
    var copy = new HoldfastConfiguration<>(plain);

    assertEquals(plain, copy);
    assertEquals(copy, plain);
    assertEquals(plain.hashCode(), copy.hashCode());
  }

  @Test
  void survivesSerialization() throws Exception {
    configuration
        .setTypes(String.class, String.class)
        .setMaxSize(5)
        .setPolicy(EvictionPolicy.LFU)
        .setExpireAfterWrite(Duration.ofHours(1))
        .setExpireAfterAccess(Duration.ofMinutes(1))
        .setKeyEquivalence(new IgnoringCase());

    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(configuration);
    }
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      assertEquals(configuration, in.readObject());
    }
  }

  @Test
  void describesItselfInTheWordsOfTheSettings() {
    assertThat(
        configuration.setMaxSize(5).toString(),
        stringContainsInOrder("max-size=5", "store-by-value=true"));
  }

  private static void assertRefusedAs(String start, Executable call) {
    String message = assertThrows(IllegalArgumentException.class, call).getMessage();
    assertThat(message, stringContainsInOrder(start, "; give "));
  }

  private record IgnoringCase() implements KeyEquivalence<String>, Serializable {
    @Override
    public boolean equivalent(String first, String second) {
      return first.equalsIgnoreCase(second);
    }

    @Override
    public int hash(String key) {
      return key.toLowerCase(Locale.ROOT).hashCode();
    }
  }
}
