package dev.holdfast.redis.format;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Rig;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings({"JavaUtilDate", "JdkObsolete"}) // Keys as users have them.
class KeysTest {
  private static final Format<Object, Object> FORMAT =
      new Format<>("holdfast", "books", new HoldfastConfiguration<>(), Rig.manager(), null);

  record Pair(Object first, Object second) implements Serializable {}

  static final class LazyHash implements Serializable {
    private final String text = "a";
    private int hash;

    @Override
    public boolean equals(Object other) {
      return other instanceof LazyHash lazy && text.equals(lazy.text);
    }

    @Override
    public int hashCode() {
      hash = hash == 0 ? text.hashCode() : hash;
      return hash;
    }
  }

  private static Object inside(Object part) {
    return new Pair(part, 0);
  }

  private static String fresh(String text) {
    return String.valueOf(text.toCharArray());
  }

  static Stream<Arguments> equalKeys() {
    LazyHash hashed = new LazyHash();
    assertThat(hashed.hashCode(), is(not(0)));
    Map<String, Integer> roomy = new HashMap<>(4096);
    roomy.putAll(Map.of("a", 1, "b", 2));
    Pair shared = new Pair("a", 1000L);
    return Stream.of(
        Arguments.of(new Pair("a", "a"), new Pair(fresh("a"), fresh("a"))),
        Arguments.of(new Pair(shared, shared), new Pair(shared, new Pair(fresh("a"), 1000L))),
        Arguments.of(inside(List.of(1, 2)), inside(new LinkedList<>(List.of(1, 2)))),
        Arguments.of(
            inside(Set.of("a", "b", "c")), inside(new LinkedHashSet<>(List.of("c", "a", "b")))),
        Arguments.of(
            inside(EnumSet.of(DayOfWeek.MONDAY)), inside(Collections.singleton(DayOfWeek.MONDAY))),
        Arguments.of(inside(roomy), inside(new TreeMap<>(roomy))),
        Arguments.of(Map.of("a", 1, "b", 2), roomy),
        Arguments.of(new Date(5), new java.sql.Date(5)),
        Arguments.of(new LazyHash(), hashed));
  }

  @ParameterizedTest
  @MethodSource("equalKeys")
  void equalKeysHaveOneName(Object first, Object second) {
    assertThat(first, is(second));
    assertThat(FORMAT.nameOf(first), is(FORMAT.nameOf(second)));
  }

  @Test
  void arraysCompareByContent() {
    assertThat(
        FORMAT.nameOf(new Object[] {new int[] {1}, "a"}),
        is(FORMAT.nameOf(new Object[] {new int[] {1}, fresh("a")})));
  }

  @Test
  void keysThatDifferHaveDifferentNames() {
    List<Object> plain =
        List.of(
            "1",
            1,
            1L,
            (short) 1,
            (byte) 1,
            '1',
            1.0,
            1.0f,
            0.0,
            -0.0,
            BigInteger.ONE,
            BigDecimal.ONE,
            new BigDecimal("1.0"),
            "",
            "?",
            "\ud800",
            "\ud801",
            "l:1",
            "x".repeat(300),
            "x".repeat(301),
            new UUID(0, 1),
            new Date(1),
            new java.sql.Timestamp(1),
            Instant.ofEpochMilli(1),
            Instant.ofEpochMilli(2),
            LocalDate.EPOCH,
            DayOfWeek.MONDAY,
            "MONDAY",
            String.class,
            Long.class,
            List.of(),
            Set.of(),
            Map.of(),
            List.of(1, 2),
            List.of(2, 1),
            List.of(List.of(1), 2),
            List.of("ab", "c"),
            List.of("a", "bc"),
            Set.of(1, 2),
            Map.of(1, 2),
            Map.of(2, 1),
            new int[] {1},
            new int[] {2},
            new long[] {1},
            new byte[] {1},
            new Object[] {1},
            new Pair(1, 2),
            new Pair(2, 1),
            new Pair(1, null),
            new Pair(null, 1));
    List<Object> keys =
        Stream.concat(plain.stream(), plain.stream().map(KeysTest::inside)).toList();

    assertThat(keys.stream().map(FORMAT::nameOf).distinct().count(), is((long) keys.size()));
  }

  @Test
  void aKeyThatCannotBeNamedIsExplained() {
    List<Object> circular = new ArrayList<>();
    circular.add(new Object[] {circular});

    assertThat(
        assertThrows(CacheException.class, () -> FORMAT.nameOf(circular)).getMessage(),
        containsString("refers to itself"));
    assertThat(
        assertThrows(CacheException.class, () -> FORMAT.nameOf(inside(new Object()))).getMessage(),
        stringContainsInOrder("java.lang.Object is not Serializable", "redis-codec"));
  }
}
