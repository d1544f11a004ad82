package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Relay;
import dev.holdfast.redis.testing.Rig;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Redis keeps the time, so these tests move its deadlines rather than a clock. */
class ExpiryTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String ENTRY = Rig.ENTRY + "k}";
  private static final long MINUTE = 60_000;

  private static HoldfastConfiguration<String, String> configuration() {
    return new HoldfastConfiguration<>();
  }

  private static void assertMinutesLeft(long minutes) {
    long left = (Long) rig.server().run("PTTL", ENTRY);
    assertThat(
        left, allOf(greaterThan((minutes - 5) * MINUTE), lessThanOrEqualTo(minutes * MINUTE)));
  }

  private static void setMinutesLeft(long minutes) {
    assertThat(rig.server().run("PEXPIRE", ENTRY, minutes * MINUTE), is(1L));
  }

  @Test
  void redisKeepsTheDeadline() {
    HoldfastCache<String, String> cache =
        rig.node(configuration().setExpireAfterWrite(Duration.ofHours(1)));
    cache.put("k", "v");
    assertMinutesLeft(60);

    setMinutesLeft(10);
    cache.get("k");
    assertMinutesLeft(10);
    assertThat(cache.timeToLive("k").orElseThrow(), lessThanOrEqualTo(Duration.ofMinutes(10)));

    cache.replace("k", "w");
    assertMinutesLeft(60);
  }

  @Test
  void aReadRenewsAnIdleTime() {
    Cache<String, String> cache =
        rig.node(configuration().setExpireAfterAccess(Duration.ofHours(1)));
    cache.put("k", "v");
    setMinutesLeft(10);

    cache.get("k");

    assertMinutesLeft(60);
  }

  @Test
  void readsDoNotCarryAnEntryPastItsAge() {
    Cache<String, String> writer =
        rig.node(
            configuration()
                .setExpireAfterWrite(Duration.ofMinutes(30))
                .setExpireAfterAccess(Duration.ofHours(1)));
    writer.put("k", "v");
    setMinutesLeft(10);

    writer.get("k");

    assertMinutesLeft(30);
  }

  @Test
  void anEntrysOwnTimeToLiveIsNotRenewed() {
    HoldfastCache<String, String> cache =
        rig.node(configuration().setExpireAfterAccess(Duration.ofHours(1)));
    cache.put("k", "v", EntryOptions.ttl(Duration.ofMinutes(20)));

    cache.get("k");

    assertMinutesLeft(20);
  }

  @Test
  void aNearCopyEndsWithItsEntryEvenIfRedisIsSlowToSaySo() throws Exception {
    Relay relay = rig.own(new Relay(rig.server()));
    HoldfastCache<String, String> cache = rig.node(Rig.url(relay.address(), Rig.RELAXED));
    eventually(
        () -> {
          cache.put("k", "v", EntryOptions.ttl(Duration.ofMillis(300)));
          return cache.get("k");
        },
        is("v"));
    relay.holdReplies();
    eventually(() -> rig.server().run("EXISTS", ENTRY), is(0L));

    long before = rig.server().reads();
    CompletableFuture<String> read = Await.inThread(() -> cache.get("k"));
    eventually(() -> read.isDone() || rig.server().reads() > before, is(true));
    relay.mend();

    assertThat(read.join(), is(nullValue()));
  }

  @Test
  void anUpdateOfAnEntryThatVanishedUnderTheLockKeepsItsDeadline() {
    HoldfastCache<String, String> cache = rig.node();
    cache.put("k", "v", EntryOptions.ttl(Duration.ofMinutes(20)));

    cache.invoke(
        "k",
        (entry, arguments) -> {
          entry.setValue("w");
          return rig.server().run("DEL", ENTRY);
        });

    assertMinutesLeft(20);
  }

  @Test
  void everyNodeHearsAnExpiryOnceWithNoTraffic() {
    HoldfastCache<String, String> writer = rig.node();
    List<Ear> ears = List.of(Ear.on(rig.node()), Ear.on(rig.node()));

    writer.put("k", "v", EntryOptions.ttl(Duration.ofMillis(50)));
    ears.forEach(ear -> eventually(ear::heard, hasSize(2)));
    writer.put("k", "w");

    ears.forEach(
        ear ->
            eventually(
                ear::heard, contains("CREATED k null>v", "EXPIRED k v>v", "CREATED k null>w")));
    assertThat(rig.server().keys("*"), contains(ENTRY));
  }

  @Test
  void anExpiryComesBeforeTheNextCreation() {
    HoldfastCache<String, String> cache = rig.node();
    Ear ear = Ear.on(cache);
    cache.put("k", "v", EntryOptions.ttl(Duration.ofHours(1)));
    setMinutesLeft(0);

    cache.put("k", "w");

    assertThat(ear.heard(), contains("CREATED k null>v", "EXPIRED k v>v", "CREATED k null>w"));
  }

  @Test
  void whatWasClearedDoesNotExpire() {
    HoldfastCache<String, String> cache = rig.node();
    Ear ear = Ear.on(cache);
    cache.put("k", "v", EntryOptions.ttl(Duration.ofHours(1)));

    cache.clear();
    cache.put("k", "w");

    assertThat(ear.heard(), contains("CREATED k null>v", "CREATED k null>w"));
  }
}
