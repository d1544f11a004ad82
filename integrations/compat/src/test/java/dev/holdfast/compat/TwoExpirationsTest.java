package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.FakeClock;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A cache with both of Caffeine's kinds of expiration behaves as it does there, or is refused. */
class TwoExpirationsTest {
  private static final long NEVER = 1_000_000;
  private static final long UNCHANGED = -1;

  @RegisterExtension final Rig rig = new Rig();

  /** Returns what reads see while one key is written and read at random even minutes. */
  private static List<Boolean> hitsOf(Cache<Object, Object> cache, LongConsumer advance) {
    Random random = new Random(7);
    List<Boolean> hits = new ArrayList<>();
    for (int step = 0; step < 1500; step++) {
      advance.accept(2 + 2 * random.nextInt(3));
      switch (random.nextInt(4)) {
        case 0 -> cache.put("k", step);
        case 1 -> hits.add(cache.containsKey("k"));
        default -> hits.add(cache.get("k") != null);
      }
    }
    return hits;
  }

  private static OptionalLong nanosOf(long minutes) {
    return minutes == 0 ? OptionalLong.empty() : OptionalLong.of(TimeUnit.MINUTES.toNanos(minutes));
  }

  private static Factory<ExpiryPolicy> policyOf(String kind, long minutes) {
    Duration length = new Duration(TimeUnit.MINUTES, minutes);
    return switch (kind) {
      case "created" -> CreatedExpiryPolicy.factoryOf(length);
      case "modified" -> ModifiedExpiryPolicy.factoryOf(length);
      case "accessed" -> AccessedExpiryPolicy.factoryOf(length);
      default -> TouchedExpiryPolicy.factoryOf(length);
    };
  }

  private static List<Boolean> run(
      CacheManager manager, long afterWrite, long afterAccess, Factory<ExpiryPolicy> lazy) {
    AtomicLong minutes = new AtomicLong();
    CaffeineConfiguration<Object, Object> built = new CaffeineConfiguration<>();
    built
        .setExpireAfterWrite(nanosOf(afterWrite))
        .setExpireAfterAccess(nanosOf(afterAccess))
        .setTickerFactory(() -> () -> TimeUnit.MINUTES.toNanos(minutes.get()))
        .setExecutorFactory(() -> Runnable::run)
        .setExpiryPolicyFactory(lazy);
    try (Cache<Object, Object> cache = manager.createCache("c", built)) {
      return hitsOf(cache, minutes::addAndGet);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "13, 0, created, 9",
    "13, 11, created, 9",
    "0, 13, accessed, 9",
    "13, 0, modified, 9",
    "9, 0, modified, 13",
    "0, 7, modified, 13",
    "17, 7, modified, 13",
    "13, 0, touched, 7",
    "7, 0, touched, 13",
    "0, 7, touched, 13",
    "17, 9, touched, 7"
  })
  void anObjectExpiresAsInCaffeine(long afterWrite, long afterAccess, String kind, long minutes) {
    List<Boolean> hits =
        rig.asOn(
            new CaffeineCachingProvider(),
            null,
            manager -> run(manager, afterWrite, afterAccess, policyOf(kind, minutes)));
    assertThat(hits.stream().distinct().count(), is(2L));
  }

  @ParameterizedTest
  @CsvSource({"9, 0, created, 13", "13, 0, accessed, 9"})
  void whatNeedsTwoDeadlinesIsRefused(
      long afterWrite, long afterAccess, String kind, long minutes) {
    assertThat(
        assertThrows(
                CacheException.class,
                () -> run(rig.holdfast(null), afterWrite, afterAccess, policyOf(kind, minutes)))
            .getMessage(),
        containsString("an eager and a lazy expiration"));
  }

  /** Caffeine's file has no ticker, so its two deadlines are kept here. */
  private static List<Boolean> hitsByTwoDeadlines(
      long afterWrite, long afterAccess, long creation, long update, long access) {
    Random random = new Random(7);
    List<Boolean> hits = new ArrayList<>();
    long now = 0;
    long written = 0;
    long used = 0;
    long lazy = 0;
    for (int step = 0; step < 1500; step++) {
      now += 2 + 2 * random.nextInt(3);
      boolean live = now < Math.min(lazy, Math.min(written + afterWrite, used + afterAccess));
      int call = random.nextInt(4);
      long answer = call == 0 ? (live ? update : creation) : call > 1 && live ? access : UNCHANGED;
      lazy = answer == UNCHANGED ? lazy : now + answer;
      written = call == 0 ? now : written;
      used = call == 0 || (call > 1 && live) ? now : used;
      if (call != 0) {
        hits.add(live);
      }
    }
    return hits;
  }

  private static String textOf(long minutes, String never) {
    return minutes == UNCHANGED ? "null" : minutes == NEVER ? never : minutes + "m";
  }

  @Test
  void whateverAFileIsNotRefusedForGivesTheEarlierDeadline() {
    Random random = new Random(1);
    long[] lengths = {7, 9, 13, NEVER, UNCHANGED};
    int joined = 0;
    for (int round = 0; round < 150; round++) {
      long afterWrite = lengths[random.nextInt(4)];
      long afterAccess = lengths[random.nextInt(afterWrite == NEVER ? 3 : 4)];
      long creation = lengths[random.nextInt(3)];
      long update = lengths[random.nextInt(5)];
      long access = lengths[random.nextInt(5)];
      String text =
          "caffeine.jcache.c.policy { eager-expiration { after-write = %s, after-access = %s }, lazy-expiration { creation = %s, update = %s, access = %s } }"
              .formatted(
                  textOf(afterWrite, "null"),
                  textOf(afterAccess, "null"),
                  textOf(creation, "eternal"),
                  textOf(update, "eternal"),
                  textOf(access, "eternal"));
      FakeClock clock = new FakeClock();
      try (CacheManager manager = rig.holdfast(rig.write("c.conf", text))) {
        assertThat(
            text,
            hitsOf(
                manager.createCache("c", new HoldfastConfiguration<>().setClock(clock)),
                minutes -> clock.advance(java.time.Duration.ofMinutes(minutes))),
            is(hitsByTwoDeadlines(afterWrite, afterAccess, creation, update, access)));
        joined++;
      } catch (CacheException refusal) {
        assertThat(
            refusal.getMessage(),
            containsString("the cache \"c\" has an eager and a lazy expiration"));
      }
    }
    assertThat(joined, greaterThan(75));
  }

  @Test
  void aDefaultSettingDoesNotTakeAPolicyFromCodeAway() {
    Path file =
        rig.write("c.conf", "caffeine.jcache.default.policy.eager-expiration.after-write = 1h");
    HoldfastConfiguration<?, ?> shown =
        Rig.configurationOf(
            rig.holdfast(file, "holdfast.default.expire-after-write=1d")
                .createCache(
                    "c",
                    new MutableConfiguration<>().setExpiryPolicyFactory(policyOf("modified", 5))));
    assertThat(shown.getExpireAfterWrite().toMinutes(), is(5L));
  }

  @Test
  void aRefusalNamesTheCacheBothLinesAndAWayOutThatWorks() {
    String text =
        "caffeine.jcache.default.policy.eager-expiration.after-write = 7m\n"
            + "caffeine.jcache.c.policy.lazy-expiration { creation = 2m, update = 2m %s }";
    assertThat(
        rig.refusal(rig.write("c.conf", text.formatted(""))),
        stringContainsInOrder("line 2", "\"c\"", "null for access", "line 1"));
    CacheManager manager = rig.holdfast(rig.write("c.conf", text.formatted(", access = null")));
    assertThat(
        Rig.configurationOf(manager.getCache("c")).getExpireAfterWrite().toMinutes(), is(2L));

    var longer = new MutableConfiguration<>().setExpiryPolicyFactory(policyOf("created", 9));
    assertThat(
        assertThrows(CacheException.class, () -> manager.createCache("new", longer)).getMessage(),
        stringContainsInOrder("\"new\"", "line 1"));
  }

  @Test
  void aDefaultIsJoinedWithAPolicyFromCode() {
    Path file =
        rig.write("c.conf", "caffeine.jcache.default.policy.eager-expiration.after-write = 1h");
    HoldfastConfiguration<?, ?> shown =
        Rig.configurationOf(
            rig.holdfast(file)
                .createCache(
                    "c",
                    new MutableConfiguration<>().setExpiryPolicyFactory(policyOf("touched", 5))));
    assertThat(
        List.of(shown.getExpireAfterWrite().toMinutes(), shown.getExpireAfterAccess().toMinutes()),
        contains(60L, 5L));
  }
}
