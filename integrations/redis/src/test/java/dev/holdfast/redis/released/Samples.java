package dev.holdfast.redis.released;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.Codec;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Currency;
import java.util.Date;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;

/**
 * What the recordings hold. They contain the names of the classes here, so do not move or rename
 * those.
 */
final class Samples {
  static final String ODD_PREFIX = "shop";
  static final String ODD_CACHE = "a.B_9-$# :{*}%\u00e9\ud83d\udcd6";
  static final Duration CENTURY = Duration.ofDays(36_500);

  record Sample(Object key, Object value) {}

  record Isbn(String group, int number) implements Serializable {}

  record Book(Isbn isbn, String title, List<String> authors) implements Serializable {}

  /** Not serializable, so only a codec can store or identify it. */
  record Shelf(String name) {}

  /** Identifies a shelf itself, and leaves other keys to Holdfast. */
  static final class TextCodec implements Codec {
    @Override
    public byte[] encode(Object object) {
      if (object instanceof Shelf shelf) {
        return ("shelf/" + shelf.name()).getBytes(UTF_8);
      } else if (object instanceof Isbn isbn) {
        return ("isbn/" + isbn.group() + "/" + isbn.number()).getBytes(UTF_8);
      }
      return ("text/" + object).getBytes(UTF_8);
    }

    @Override
    public Object decode(byte[] bytes) {
      String[] parts = new String(bytes, UTF_8).split("/", -1);
      return switch (parts[0]) {
        case "shelf" -> new Shelf(parts[1]);
        case "isbn" -> new Isbn(parts[1], Integer.parseInt(parts[2]));
        default -> parts[1];
      };
    }

    @Override
    public byte[] identify(Object key) {
      return key instanceof Shelf shelf ? shelf.name().getBytes(UTF_8) : null;
    }
  }

  private Samples() {}

  static HoldfastConfiguration<Object, Object> withoutCodec() {
    return new HoldfastConfiguration<>().setRedisAllow("dev.holdfast.redis.released.*");
  }

  static HoldfastConfiguration<Object, Object> withCodec() {
    return new HoldfastConfiguration<>().setRedisCodecFactory(TextCodec::new);
  }

  /** Every kind of tag, of payload and of identity. */
  @SuppressWarnings("JavaUtilDate") // One of the key types.
  static List<Sample> plain() {
    Isbn isbn = new Isbn("978", 3);
    return List.of(
        new Sample("string", "caf\u00e9 \ud83d\udcd6"),
        new Sample("empty string", ""),
        new Sample("long", Long.MIN_VALUE),
        new Sample("integer", -1),
        new Sample("bytes", new byte[] {0, -1, '\n', '\\'}),
        new Sample("no bytes", new byte[0]),
        new Sample("lone surrogate", "\ud800"),
        new Sample("object", new Book(isbn, "Dune", List.of("Herbert"))),
        new Sample("", "empty key"),
        new Sample("{caf\u00e9} *:\ud83d\udcd6", "odd key"),
        new Sample("k".repeat(256), "longest key in a name"),
        new Sample(-7L, "long key"),
        new Sample(-7, "integer key"),
        new Sample(new UUID(1, 2), "UUID key"),
        new Sample("k".repeat(257), "shortest key in a digest"),
        new Sample("\udc00", "lone surrogate key"),
        new Sample(new byte[] {1, 2}, "bytes key"),
        new Sample(true, "boolean key"),
        new Sample((byte) 1, "byte key"),
        new Sample((short) 1, "short key"),
        new Sample('c', "character key"),
        new Sample(1.5f, "float key"),
        new Sample(1.5, "double key"),
        new Sample(BigInteger.TEN, "BigInteger key"),
        new Sample(new BigDecimal("1.50"), "BigDecimal key"),
        new Sample(Locale.CANADA_FRENCH, "locale key"),
        new Sample(Currency.getInstance("EUR"), "currency key"),
        new Sample(DayOfWeek.MONDAY, "enum key"),
        new Sample(new Date(1), "date key"),
        new Sample(new java.sql.Date(2), "SQL date key"),
        new Sample(new Timestamp(3), "timestamp key"),
        new Sample(LocalDate.EPOCH, "local date key"),
        new Sample(new Object[] {null, "a", 1L, 1, new UUID(1, 2)}, "array key"),
        new Sample(new ArrayList<>(Arrays.asList("b", null, "a")), "list key"),
        new Sample(Set.of("b", "a", "\u00e9"), "set key"),
        new Sample(EnumSet.of(DayOfWeek.FRIDAY), "enum set key"),
        new Sample(new TreeMap<>(Map.of("b", 1, "a", 2)), "map key"),
        new Sample(new BasicCacheKeyImplementation(42L, "com.shop.Book", 42), "Hibernate key"),
        new Sample(isbn, "record key"),
        new Sample(new Book(isbn, "978", List.of("978")), "nested key"),
        new Sample(new Isbn("same", 0), new Isbn("same", 0)));
  }

  static List<Sample> coded() {
    return List.of(
        new Sample("string", new Shelf("top")),
        new Sample(7L, "long key"),
        new Sample(new Isbn("978", 3), "identified by Holdfast"),
        new Sample(new Shelf("top"), "identified by the codec"));
  }
}
