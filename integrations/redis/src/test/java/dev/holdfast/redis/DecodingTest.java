package dev.holdfast.redis;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.RemovalCause;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import java.io.Closeable;
import java.io.Serializable;
import java.math.BigDecimal;
import java.net.URI;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.hibernate.dialect.type.H2DurationIntervalSecondJdbcType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecodingTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final AtomicInteger BOOKS_READ = new AtomicInteger();

  static final class Book implements Serializable {
    private Object readResolve() {
      BOOKS_READ.incrementAndGet();
      return this;
    }
  }

  /** Not serializable. */
  record Point(int x, int y) {}

  static final class PointCodec implements Codec, Closeable {
    static final AtomicInteger OPEN = new AtomicInteger();

    PointCodec() {
      OPEN.incrementAndGet();
    }

    @Override
    public byte[] encode(Object object) {
      return new byte[] {(byte) ((Point) object).x(), (byte) ((Point) object).y()};
    }

    @Override
    public Object decode(byte[] bytes) {
      return new Point(bytes[0], bytes[1]);
    }

    @Override
    public byte[] identify(Object key) {
      return encode(key);
    }

    @Override
    public void close() {
      OPEN.decrementAndGet();
    }
  }

  private static Cache<Object, Object> node(String setting) {
    return rig.own(Rig.manager("redis=" + rig.url(), setting))
        .createCache(Rig.CACHE, new MutableConfiguration<>());
  }

  private static void assertRefused(Runnable call, String... partsOfMessage) {
    assertThat(
        assertThrows(CacheException.class, call::run).getMessage(),
        stringContainsInOrder(partsOfMessage));
  }

  @Test
  void aClassOffTheListIsNamedWithItsSettingAndNeverRuns() {
    node("redis-allow=dev.holdfast.redis.*").put("k", List.of(new Book()));
    Cache<Object, Object> strict = rig.node();
    BOOKS_READ.set(0);

    assertRefused(() -> strict.get("k"), "books", "redis-allow=" + Book.class.getName());

    assertThat(BOOKS_READ.get(), is(0));
  }

  @Test
  void whatCouldNotBeReadIsNotWritten() {
    assertRefused(() -> rig.node().put("k", new Book()), "redis-allow=" + Book.class.getName());
    assertRefused(
        () -> node("redis-allow=maxbytes=10").put("k", new byte[11]), "11 bytes", "maxbytes");
    assertRefused(
        () -> node("redis-allow=!java.util.UUID").put("k", new UUID(1, 2)), "java.util.UUID");

    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void theCachesOwnTypesAreAdmitted() {
    Cache<String, Book> cache =
        rig.node(new MutableConfiguration<String, Book>().setTypes(String.class, Book.class));

    cache.put("k", new Book());

    assertThat(cache.get("k"), is(instanceOf(Book.class)));
  }

  @Test
  void plainDataNeedsNoSetting() {
    Cache<String, Object> cache = rig.node();
    List<Object> data =
        List.of(
            "\ud800",
            1.5,
            BigDecimal.TEN,
            Instant.EPOCH,
            URI.create("urn:a"),
            Set.of(RemovalCause.EXPIRED),
            new ConcurrentHashMap<>(Map.of(1, LocalDate.EPOCH)),
            new HashSet<>(),
            Arrays.asList("a", null));

    for (Object value : data) {
      cache.put("k", value);
      assertThat(cache.get("k"), is(value));
    }
  }

  @Test
  void sizeAndDepthAreLimitedOnReading() {
    Cache<Object, Object> lenient = rig.node();
    lenient.put("large", new byte[100]);
    lenient.put("deep", new Object[] {new Object[] {new Object[] {new Object[0]}}});
    Cache<Object, Object> strict = node("redis-allow=maxbytes=99, maxdepth=3");

    assertRefused(() -> strict.get("large"), "100 bytes", "maxbytes");
    assertRefused(() -> strict.get("deep"), "3 deep", "maxdepth");
  }

  @Test
  void anArrayCannotClaimMoreThanItsBytes() {
    Cache<Object, Object> cache = rig.node();
    cache.put("k", new long[0]);
    long end = (Long) rig.server().run("STRLEN", Rig.ENTRY + "k}");
    rig.server().run("SETRANGE", Rig.ENTRY + "k}", end - Integer.BYTES, "\u007f");

    assertRefused(() -> cache.get("k"), "claim to hold");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "junk",
        "\2\0\0\0\0\0\0\0\0\0\0\0\0sv",
        "\1\0\0\0\0\0\0\0\0\177\0\0\0sv",
        "\1\0\0\0\0\0\0\0\0\0\0\0\0j?"
      })
  void aDamagedEntryIsReportedAndCanBeReplacedOrRemoved(String stored) {
    Cache<String, String> cache = rig.node();
    for (int listeners = 0; listeners < 2; listeners++) {
      rig.server().run("MSET", Rig.ENTRY + "a}", stored, Rig.ENTRY + "b}", stored);
      Cache<String, String> fresh = rig.node();
      assertRefused(() -> fresh.get("a"), "cannot read " + Rig.ENTRY + "a}");

      cache.put("a", "v");

      assertThat(cache.get("a"), is("v"));
      assertThat(cache.remove("b"), is(true));
      Ear.on(cache);
    }
  }

  @Test
  void aCodecReplacesJavaSerialization() {
    Cache<Object, Object> writer = node("redis-codec=" + PointCodec.class.getName());
    Cache<Object, Object> reader = node("redis-codec=" + PointCodec.class.getName());

    writer.put(new Point(1, 2), new Point(3, 4));
    writer.put("k", new Point(5, 6));

    assertThat(reader.get(new Point(1, 2)), is(new Point(3, 4)));
    assertThat(reader.remove(new Point(1, 2), new Point(3, 4)), is(true));
    assertThat(rig.server().text("GET", Rig.ENTRY + "k}").substring(13), is("c\5\6"));
    assertRefused(() -> rig.node().get("k"), "written with a codec", "redis-codec");
    List.of(writer, reader).forEach(Cache::close);
    assertThat(PointCodec.OPEN.get(), is(0));
  }

  @Test
  void aClassThatIsNoCodecIsRefused() {
    assertRefused(() -> node("redis-codec=java.lang.Object"), "redis-codec", Codec.class.getName());
  }

  @Test
  void aPutIsRefusedAtTheVeryDepthThatAGetWouldBe() {
    Cache<Object, Object> lenient = node("redis-allow=maxdepth=99");
    Cache<Object, Object> strict = rig.node();
    for (Object leaf : List.of("text", 1L, new Timestamp(0), RemovalCause.EXPIRED)) {
      Object value = leaf;
      Set<Boolean> outcomes = new HashSet<>();
      for (int depth = 1; depth < 36; depth++) {
        Object nested = new Object[] {value};
        String key = leaf + " " + depth;
        lenient.put(key, nested);
        boolean readable = succeeds(() -> strict.get(key));
        assertThat(key, succeeds(() -> strict.put(key, nested)), is(readable));
        outcomes.add(readable);
        value = nested;
      }
      assertThat(outcomes, is(Set.of(true, false)));
    }
  }

  private static boolean succeeds(Runnable call) {
    try {
      call.run();
      return true;
    } catch (CacheException e) {
      assertThat(e.getMessage(), stringContainsInOrder("32 deep", "maxdepth"));
      return false;
    }
  }

  @Test
  void theColumnTypesOfACachedNativeQueryNeedNoSetting() {
    Cache<String, Object> cache = rig.node();

    cache.put("k", H2DurationIntervalSecondJdbcType.INSTANCE);

    assertThat(cache.get("k"), is(instanceOf(H2DurationIntervalSecondJdbcType.class)));
  }
}
