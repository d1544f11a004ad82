package dev.holdfast.tiers.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.holdfast.codec.Outdated;
import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link Output} has written, and trusts none of it. */
final class Input {
  static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final Shapes shapes;
  private final byte[] bytes;
  private final int end;
  private int position;
  private int depth;

  /** By number; null for one that is not yet whole. */
  private final List<@Nullable Object> seen = new ArrayList<>();

  Input(Shapes shapes, byte[] bytes, int start, int end) {
    this.shapes = shapes;
    this.bytes = bytes;
    this.position = start;
    this.end = end;
  }

  @Nullable Object object() throws IOException {
    int tag = bytes[skip(1)];
    if (tag == Shapes.NULL) {
      return null;
    } else if (tag == Shapes.AGAIN) {
      return requireNonNull(seen.get(intValue()), "an object holds itself");
    }
    Shape shape = shapes.read(tag, this);
    if (!shape.hasIdentity()) {
      return shape.read(this);
    } else if (++depth > shapes.maxDepth) {
      throw new Outdated("depth", "it is nested more deeply than disk-allow admits", null);
    }
    int number = seen.size();
    seen.add(null);
    Object object = shape.read(this);
    seen.set(number, object);
    depth--;
    return object;
  }

  @Nullable Object[] all() throws IOException {
    return fill(new Object[count()]);
  }

  @Nullable Object[] fill(@Nullable Object[] array) throws IOException {
    for (int i = 0; i < array.length; i++) {
      array[i] = object();
    }
    return array;
  }

  long number() throws IOException {
    long bits = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[skip(1)];
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
  }

  int intValue() throws IOException {
    return Math.toIntExact(number());
  }

  /** Reads a number of things, each of which takes at least a byte. */
  int count() throws IOException {
    return checked(intValue());
  }

  long longValue() throws IOException {
    return (long) LONG.get(bytes, skip(Long.BYTES));
  }

  String string() throws IOException {
    int length = intValue();
    if (length >= 0) {
      return new String(bytes, skip(length), length, UTF_8);
    }
    char[] chars = new char[checked(-length)];
    for (int i = 0; i < chars.length; i++) {
      chars[i] = (char) number();
    }
    return new String(chars);
  }

  void skipBytes() throws IOException {
    skip(count());
  }

  byte[] bytes() throws IOException {
    int start = skip(count());
    return Arrays.copyOfRange(bytes, start, position);
  }

  /** Returns where the skipped bytes begin. */
  private int skip(int count) throws IOException {
    position += checked(count);
    return position - count;
  }

  private int checked(int count) throws IOException {
    if (count < 0 || count > end - position) {
      throw new EOFException("it claims more than it holds");
    }
    return count;
  }
}
