package dev.holdfast.compat.caffeine;

import com.github.benmanes.caffeine.cache.Scheduler;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.copy.Copier;
import com.github.benmanes.caffeine.jcache.copy.JavaSerializationCopier;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Weigher;
import dev.holdfast.compat.plan.Durations;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import javax.cache.configuration.Configuration;
import javax.cache.expiry.EternalExpiryPolicy;

/** Turns a {@code CaffeineConfiguration} into Holdfast's. */
public final class CaffeineObject {
  private CaffeineObject() {}

  public static <K, V> HoldfastConfiguration<K, V> adopt(
      Configuration<K, V> foreign, Spot spot, Reading reading) {
    CaffeineConfiguration<K, V> given = (CaffeineConfiguration<K, V>) foreign;
    HoldfastConfiguration<K, V> made = new HoldfastConfiguration<>(given);
    Ticker ticker = given.getTickerFactory().create();
    if (!ticker.equals(Ticker.systemTicker())) {
      made.setClock(ticker::read);
    }
    addBound(given, made, spot);
    if (!made.isEnabled() && given.getCacheEntryListenerConfigurations().iterator().hasNext()) {
      reading.warn(spot, CaffeineCache.NO_EVENTS);
    }
    addExpiry(given, made, ticker, spot);
    given.getRefreshAfterWrite().ifPresent(nanos -> made.setRefreshAfter(durationOf(nanos)));
    Executor executor = given.getExecutorFactory().create();
    if (!executor.equals(ForkJoinPool.commonPool())) {
      made.setExecutor(executor);
    }
    Object copier = given.isStoreByValue() ? given.getCopierFactory().create() : null;
    if (Copier.identity().equals(copier)) {
      made.setStoreByValue(false);
    } else if (copier != null && copier.getClass() != JavaSerializationCopier.class) {
      reading.replaceCopier(copier.getClass().getName(), given.getValueType(), spot);
    }
    if (!given.getSchedulerFactory().create().equals(Scheduler.disabledScheduler())) {
      reading.tunes("a scheduler", spot);
    }
    if (given.isNativeStatisticsEnabled()) {
      reading.tunes("native statistics", spot);
    }
    return made;
  }

  private static <K, V> void addBound(
      CaffeineConfiguration<K, V> given, HoldfastConfiguration<K, V> made, Spot spot) {
    OptionalLong weight = given.getMaximumWeight();
    if (weight.isPresent()) {
      var weigher = given.getWeigherFactory();
      if (weigher.isEmpty() || given.getMaximumSize().isPresent()) {
        throw spot.refusal("a maximum weight needs a weigher and no maximum size; keep one bound");
      }
      made.setWeigherFactory(() -> weigherOf(weigher.get().create()));
    }
    (weight.isPresent() ? weight : given.getMaximumSize())
        .ifPresent(most -> made.setMaxSize(most).setEnabled(most != 0));
  }

  private static <K, V> void addExpiry(
      CaffeineConfiguration<K, V> given,
      HoldfastConfiguration<K, V> made,
      Ticker ticker,
      Spot spot) {
    boolean isFixed =
        given.getExpireAfterWrite().isPresent() || given.getExpireAfterAccess().isPresent();
    boolean isLazy = !EternalExpiryPolicy.factoryOf().equals(given.getExpiryPolicyFactory());
    var variable = given.getExpiryFactory().orElse(null);
    if (variable != null && (isFixed || isLazy)) {
      throw spot.refusal("it has a variable expiry beside another kind; keep one");
    } else if (variable != null) {
      made.setExpiryPolicyFactory(() -> new CaffeineExpiry(variable.create(), ticker::read));
    } else if (isFixed) {
      Expiration eager =
          Expiration.eager(
              given.getExpireAfterWrite().orElse(Expiration.NEVER),
              given.getExpireAfterAccess().orElse(Expiration.NEVER));
      Expiration both = isLazy ? eager.with(given.getExpiryPolicyFactory()) : eager;
      if (both == null) {
        throw spot.refusal("it " + Expiration.CANNOT_JOIN);
      }
      both.applyTo(made);
    }
  }

  @SuppressWarnings("unchecked") // Its cache has the types that it was written for.
  public static Weigher<Object, Object> weigherOf(Object foreign) {
    return ((com.github.benmanes.caffeine.cache.Weigher<Object, Object>) foreign)::weigh;
  }

  private static Duration durationOf(long nanos) {
    return Durations.fitted(Duration.ofNanos(nanos));
  }
}
