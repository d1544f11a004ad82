package dev.holdfast.tiers;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import java.io.Serializable;
import java.math.MathContext;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that hold an enum or a class, whose hash codes are others in each JVM. */
class KeptHashTest {
  private static final String SETTINGS = "disk=1MB persistent=true disk-allow=dev.holdfast.**";

  @RegisterExtension final Rig rig = new Rig();

  abstract static class Key implements Serializable {
    private static final long serialVersionUID = 1L;
    final Object part;
    final int id = 7;

    Key(Object part) {
      this.part = part;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && part.equals(key.part);
    }

    @Override
    public int hashCode() {
      return Objects.hash(part, id);
    }
  }

  static final class Computed extends Key {
    private static final long serialVersionUID = 1L;

    Computed(Object part) {
      super(part);
    }
  }

  static final class Kept extends Key {
    private static final long serialVersionUID = 1L;
    private int hash;

    Kept(Object part) {
      super(part);
    }

    @Override
    public int hashCode() {
      hash = hash == 0 ? super.hashCode() : hash;
      return 31 * hash;
    }
  }

  static final class KeptAside extends Key {
    private static final long serialVersionUID = 1L;
    private transient int hash;

    KeptAside(Object part) {
      super(part);
    }

    @Override
    public int hashCode() {
      hash = hash == 0 ? super.hashCode() : hash;
      return hash;
    }
  }

  static final class ById extends Key {
    private static final long serialVersionUID = 1L;

    ById(Object part) {
      super(part);
    }

    @Override
    public int hashCode() {
      return id;
    }
  }

  static final class OddlyNamed extends Key {
    private static final long serialVersionUID = 1L;
    private final int code = (super.hashCode() & Integer.MAX_VALUE) | (1 << 30);

    OddlyNamed(Object part) {
      super(part);
    }

    @Override
    public int hashCode() {
      return code;
    }
  }

  record Pair(Object part, int id) implements Serializable {}

  record Hashed(Object part, int hashValue) implements Serializable {}

  record HashedWide(Object part, long hash) implements Serializable {}

  static Stream<Object> unsafe() {
    return Stream.of(
        new Kept(DayOfWeek.MONDAY),
        new Kept(String.class),
        new Kept(Currency.getInstance("EUR")),
        new Kept(MathContext.DECIMAL32),
        new Kept(new AbstractMap.SimpleEntry<>(1, DayOfWeek.MONDAY)),
        new OddlyNamed(DayOfWeek.MONDAY),
        new Hashed(DayOfWeek.MONDAY, 5),
        new HashedWide(DayOfWeek.MONDAY, 1L << 40),
        new Kept(new ArrayList<>(List.of(1, Map.of(1, DayOfWeek.MONDAY)))),
        new Kept(new Computed(DayOfWeek.MONDAY)),
        List.of(new Pair(new Kept(DayOfWeek.MONDAY), 1)));
  }

  static Stream<Object> safe() {
    return Stream.of(
        DayOfWeek.MONDAY,
        new Kept(List.of("text", 1L, LocalDate.EPOCH, new Pair("text", 2))),
        new Computed(DayOfWeek.MONDAY),
        new KeptAside(String.class),
        new ById(DayOfWeek.MONDAY),
        new Pair(DayOfWeek.MONDAY, 1));
  }

  private Object afterRestart(Object key) {
    try (Cache<Object, String> cache = rig.open(SETTINGS)) {
      cache.put(key, "v");
      assertThat(cache.get(key), is("v"));
    }
    return rig.open(SETTINGS).get(key);
  }

  @ParameterizedTest
  @MethodSource("unsafe")
  void oneThatAWriteCouldMissIsDropped(Object key) {
    assertThat(afterRestart(key), is(nullValue()));
    rig.assertWarned("seems to keep a hash code in dev.holdfast.tiers.KeptHashTest$");
  }

  @ParameterizedTest
  @MethodSource("safe")
  void anyOtherStaysWarm(Object key) {
    assertThat(afterRestart(key), is("v"));
  }
}
