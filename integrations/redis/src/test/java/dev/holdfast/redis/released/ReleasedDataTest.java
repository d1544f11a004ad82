package dev.holdfast.redis.released;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.released.Samples.Sample;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.hamcrest.Matcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What release 1.0.0 left in Redis means the same to this one, seen through the public API. */
class ReleasedDataTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final Recording RECORDING = new Recording("1.0.0.txt");
  private static final String SPACE = "holdfast:1:books:";

  private static void play(String scene) {
    RECORDING.play(scene, rig.server());
  }

  static Stream<Arguments> entries() {
    return Stream.of(
        Arguments.of("plain", Samples.withoutCodec(), Samples.plain()),
        Arguments.of("codec", Samples.withCodec(), Samples.coded()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("entries")
  void everyEntryIsFoundByItsKey(
      String scene, HoldfastConfiguration<Object, Object> configuration, List<Sample> samples) {
    play(scene);
    Cache<Object, Object> cache = rig.node(configuration);

    assertThat(rig.server().keys("*"), hasSize(samples.size()));
    for (Sample sample : samples) {
      assertThat(sample.toString(), cache.get(sample.key()), is(sample.value()));
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("entries")
  void iterationReturnsEveryKeyAndValue(
      String scene, HoldfastConfiguration<Object, Object> configuration, List<Sample> samples) {
    play(scene);
    List<Object[]> found = new ArrayList<>();
    List<Matcher<? super Object[]>> wanted = new ArrayList<>();
    samples.forEach(sample -> wanted.add(is(new Object[] {sample.key(), sample.value()})));

    rig.node(configuration)
        .forEach(entry -> found.add(new Object[] {entry.getKey(), entry.getValue()}));

    assertThat(found, containsInAnyOrder(wanted));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("entries")
  void everyEntryCanBeComparedAndRemoved(
      String scene, HoldfastConfiguration<Object, Object> configuration, List<Sample> samples) {
    play(scene);
    Cache<Object, Object> cache = rig.node(configuration);

    for (Sample sample : samples) {
      // No byte array equals its copy.
      boolean removed =
          sample.value() instanceof byte[]
              ? cache.remove(sample.key())
              : cache.remove(sample.key(), sample.value());
      assertThat(sample.toString(), removed, is(true));
    }
    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void aCacheIsFoundByItsPrefixAndEscapedName() {
    play("names");

    Cache<String, String> cache =
        rig.own(Rig.manager("redis=" + rig.url() + "&prefix=" + Samples.ODD_PREFIX))
            .createCache(Samples.ODD_CACHE, new HoldfastConfiguration<>());

    assertThat(cache.get("k"), is("v"));
  }

  @Test
  void entriesKeepTheirTimeToLive() {
    play("deadlines");
    HoldfastCache<String, String> cache = rig.node();

    assertLives(cache, "idle", Duration.ofHours(1));
    assertLives(cache, "own", Duration.ofHours(2));
    assertLives(cache, "written", Duration.ofHours(3));
    assertThat(cache.timeToLive("eternal").orElseThrow(), is(Duration.ofNanos(Long.MAX_VALUE)));
  }

  @Test
  void aReadRenewsAnIdleEntryButNotOneWithItsOwnTimeToLive() {
    play("deadlines");
    HoldfastCache<String, String> cache = nodeThatRenewsBy(Duration.ofHours(5));

    assertThat(cache.get("idle"), is("v"));
    assertThat(cache.get("own"), is("v"));

    assertLives(rig.node(), "idle", Duration.ofHours(5));
    assertLives(rig.node(), "own", Duration.ofHours(2));
  }

  @Test
  void aReadRenewsAnEntryOnlyUpToItsLimit() {
    play("deadlines");
    long age = Recording.now(rig.server()) - RECORDING.timeOf("deadlines");

    assertThat(nodeThatRenewsBy(Samples.CENTURY.plusDays(3650)).get("limited"), is("v"));

    assertLives(rig.node(), "limited", Samples.CENTURY.minusMillis(age));
  }

  @Test
  void anExpiryThatIsDueIsAnnouncedFromItsShadow() {
    HoldfastCache<String, String> cache = rig.node();
    Ear ear = Ear.on(cache);

    play("shadows");

    eventually(ear::heard, contains("EXPIRED expired e>e"));
    assertThat(cache.get("expired"), is(nullValue()));
    assertThat(cache.get("alive"), is("a"));
    assertThat(rig.server().keys(SPACE + "x:*"), contains(SPACE + "x:{s:alive}"));
  }

  @Test
  void aWriteAnnouncesTheExpiryInAShadowBeforeItsOwnEvent() {
    play("shadows");
    rig.server().run("DEL", SPACE + "due"); // So that no poll finds it first.
    Ear ear = Ear.on(rig.node());

    rig.<String, String>node().put("expired", "new");

    eventually(ear::heard, contains("EXPIRED expired e>e", "CREATED expired null>new"));
  }

  @Test
  void aLockKeepsWritersOutButNotReaders() {
    play("claims");
    Cache<String, String> cache = impatientNode();

    assertLockedOut(() -> cache.put("locked", "new"));
    assertThat(cache.get("locked"), is("v"));
  }

  @Test
  void aFreeLockIsKeptForTheNodeWhoseTurnItIs() {
    play("claims");
    rig.server().run("DEL", SPACE + "l:{s:locked}");
    Cache<String, String> cache = impatientNode();

    assertLockedOut(() -> cache.invoke("locked", (entry, arguments) -> entry.getValue()));

    rig.server().run("DEL", SPACE + "t:{s:locked}");
    assertThat(
        rig.<String, String>node().invoke("locked", (entry, arguments) -> entry.getValue()),
        is("v"));
  }

  @Test
  void aWriteDeletesTheMarkerOfALoadInFlight() {
    play("claims");
    assertThat(rig.server().keys(SPACE + "f:*"), hasSize(1));

    rig.node().put("loading", "new");

    assertThat(rig.server().keys(SPACE + "f:*"), is(empty()));
  }

  @Test
  void listenersHearEveryKindOfEvent() {
    Ear ear = Ear.on(rig.node());

    play("events");

    eventually(
        ear::heard,
        contains(
            "CREATED k null>a",
            "UPDATED k a>b",
            "REMOVED k b>b",
            "CREATED k null>c",
            "EXPIRED k c>c"));
  }

  private static HoldfastCache<String, String> nodeThatRenewsBy(Duration idle) {
    return rig.node(new HoldfastConfiguration<String, String>().setExpireAfterAccess(idle));
  }

  private static Cache<String, String> impatientNode() {
    return rig.node(Rig.url(rig.server().address(), "timeout=60s&heartbeat=2m&lock-time=100ms"));
  }

  private static void assertLockedOut(Executable write) {
    assertThat(
        assertThrows(CacheException.class, write).getMessage(), containsString("has been locked"));
  }

  private static void assertLives(HoldfastCache<String, String> cache, String key, Duration time) {
    Duration slack = Duration.ofMinutes(5);
    assertThat(
        key,
        cache.timeToLive(key).orElseThrow(),
        both(greaterThan(time.minus(slack))).and(lessThan(time.plus(slack))));
  }
}
