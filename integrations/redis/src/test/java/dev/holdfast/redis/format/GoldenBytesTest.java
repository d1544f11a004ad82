package dev.holdfast.redis.format;

import static dev.holdfast.redis.testing.Await.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Version 1 of the format, as Redis holds it. Later releases must pass these unchanged. */
class GoldenBytesTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String HEADER = "01" + "0000000000000000";
  private static final String NO_KEY = "00000000";

  record Isbn(String group, int number) implements Serializable {}

  private static String hex(Object bytes) {
    return HexFormat.of().formatHex(bytes.toString().getBytes(ISO_8859_1));
  }

  private static String unhex(String hex) {
    return new String(HexFormat.of().parseHex(hex), ISO_8859_1);
  }

  static Stream<Arguments> entries() {
    return Stream.of(
        Arguments.of("k", "s:k", "\u00e9", NO_KEY + "73c3a9"),
        Arguments.of(-7L, "l:-7", 42L, NO_KEY + "6c3432"),
        Arguments.of(7, "i:7", -1, NO_KEY + "692d31"),
        Arguments.of(
            new UUID(1, 2),
            "u:00000000-0000-0001-0000-000000000002",
            new byte[] {0, -1},
            NO_KEY + "6200ff"),
        Arguments.of(
            new byte[] {1},
            "h:2e78e02f6a4f87645767bcb2933f2c5382a9daf5397aeb4f4073a67c630467b0",
            true,
            "00000002"
                + "6201"
                + "6a"
                + "aced0005737200116a6176612e6c616e672e426f6f6c65616ecd207280d59cfaee0200015a000576616c7565787001"));
  }

  @ParameterizedTest
  @MethodSource("entries")
  void anEntryIsWrittenAndReadAsPromised(Object key, String tag, Object value, String body) {
    Cache<Object, Object> cache = rig.node();
    String name = "holdfast:1:books:e:{" + tag + "}";

    cache.put(key, value);
    assertThat(rig.server().keys("*"), contains(name));
    assertThat(hex(rig.server().run("GET", name)), is(HEADER + body));

    cache.clear();
    rig.server().run("SET", name, unhex(HEADER + body));
    Cache.Entry<Object, Object> read = cache.iterator().next();
    assertThat(read.getKey(), is(key));
    assertThat(read.getValue(), is(value));
  }

  @Test
  @SuppressWarnings("JavaUtilDate") // One of the key types.
  void digestsOfKeysAreAsPromised() {
    Format<Object, Object> format =
        new Format<>("shop", "a b:\u00e9", new HoldfastConfiguration<>(), Rig.manager(), null);
    Object key =
        List.of(
            new Isbn("978", 3),
            Set.of("b", "a"),
            Map.of(DayOfWeek.MONDAY, 1.5),
            new Date(1),
            LocalDate.EPOCH,
            new Object[] {null, 'c', new BigDecimal("1.50")});

    assertThat(
        format.nameOf(key).toString(),
        is(
            "shop:1:a%0020b%003a%00e9:e:{h:460261c64ed587b5bdec080134bc37983118875e0d9ed8e675192abcb6278606}"));
  }

  @Test
  void anEntrysOwnTimeToLiveIsMarkedInTheHeader() {
    rig.<String, String>node().put("k", "v", EntryOptions.ttl(Duration.ofHours(1)));

    assertThat(
        hex(rig.server().run("GET", Rig.ENTRY + "k}")),
        is("01" + "ffffffffffffffff" + NO_KEY + "7376"));
  }

  @Test
  void aMessageIsReadAsPromised() {
    Ear ear = Ear.on(rig.node());
    String name = "00000018" + hex(Rig.ENTRY + "k}");
    String before = "0000000f" + HEADER + NO_KEY + "7361";
    String after = "0000000f" + HEADER + NO_KEY + "7362";

    rig.server().run("PUBLISH", "holdfast:1:books:changes:0", "not a message");
    rig.server()
        .run(
            "PUBLISH",
            "holdfast:1:books:changes:0",
            unhex("0163" + "0000000178" + name + before + after));
    rig.server()
        .run(
            "PUBLISH",
            "holdfast:1:books:expiries:0",
            unhex("0178" + "00000000" + name + after + "00000000"));

    eventually(ear::heard, contains("UPDATED k a>b", "EXPIRED k b>b"));
  }

  @Test
  void theOtherKeysAreNamedAsPromised() {
    HoldfastCache<String, String> cache = rig.node();
    Ear.on(cache);
    cache.put("a", "v", EntryOptions.ttl(Duration.ofHours(1)));

    cache.get(
        "b",
        key ->
            cache.invoke(
                "c",
                (entry, arguments) -> {
                  eventually(
                      () ->
                          rig.server().keys("*").stream()
                              .map(name -> name.replace("holdfast:1:books:", ""))
                              .toList(),
                      contains("due", "e:{s:a}", "f:{s:b}", "l:{s:c}", "x:{s:a}"));
                  return null;
                }));
  }
}
