package dev.holdfast.redis.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.CommandOutput;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects any reply as null, a {@code Long}, a {@code byte[]} or a list of these. A map is a list.
 */
public final class Replies extends CommandOutput<byte[], byte[], @Nullable Object> {
  private record Unfinished(List<@Nullable Object> items, int size) {}

  private final Deque<Unfinished> unfinished = new ArrayDeque<>(2);

  Replies() {
    super(ByteArrayCodec.INSTANCE, null);
  }

  @Override
  public void set(@Nullable ByteBuffer bytes) {
    add(bytes == null ? null : copy(bytes));
  }

  @Override
  public void set(long number) {
    add(number);
  }

  @Override
  public void multi(int size) {
    List<@Nullable Object> items = new ArrayList<>();
    add(size < 0 ? null : items);
    if (size > 0) {
      unfinished.push(new Unfinished(items, size));
    }
  }

  private void add(@Nullable Object item) {
    Unfinished list = unfinished.peek();
    if (list == null) {
      output = item;
      return;
    }
    list.items.add(item);
    if (list.items.size() == list.size) {
      unfinished.pop();
    }
  }

  static byte[] copy(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }

  public static List<?> list(@Nullable Object reply) {
    return (List<?>) requireNonNull(reply);
  }

  public static long number(@Nullable Object reply) {
    return (Long) requireNonNull(reply);
  }

  public static byte[] bytes(@Nullable Object reply) {
    return (byte[]) requireNonNull(reply);
  }

  /** Returns the empty string for null. */
  public static String text(@Nullable Object reply) {
    return reply == null ? "" : new String(bytes(reply), UTF_8);
  }
}
