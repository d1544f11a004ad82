package dev.holdfast.redis.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.holdfast.redis.client.Name;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A change or an expiry, as the script publishes it. */
public final class Change {
  public final boolean isExpiry;

  /** The cache instance that wrote; empty for an expiry. */
  public final String origin;

  public final Name name;

  /** The stored entry before and after; null if there was none. */
  public final byte @Nullable [] before;

  public final byte @Nullable [] after;
  public final int size;

  private Change(ByteBuffer message) {
    this.size = message.limit();
    this.isExpiry = message.get() == 'x';
    this.origin = new String(field(message), US_ASCII);
    this.name = new Name(field(message));
    this.before = unlessEmpty(field(message));
    this.after = unlessEmpty(field(message));
  }

  /** Returns null for what is not a message of this format. */
  public static @Nullable Change parse(byte[] message) {
    try {
      ByteBuffer buffer = ByteBuffer.wrap(message);
      Change change = buffer.get() == Names.VERSION ? new Change(buffer) : null;
      return change != null && (change.before != null || change.after != null) ? change : null;
    } catch (BufferUnderflowException e) {
      return null;
    }
  }

  private static byte[] field(ByteBuffer message) {
    int length = message.getInt();
    if (length < 0 || length > message.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    message.get(bytes);
    return bytes;
  }

  private static byte @Nullable [] unlessEmpty(byte[] bytes) {
    return bytes.length == 0 ? null : bytes;
  }
}
