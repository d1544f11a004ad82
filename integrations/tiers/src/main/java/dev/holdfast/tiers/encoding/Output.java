package dev.holdfast.tiers.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.codec.Payloads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Bytes that are being written, and the objects that are already among them. */
final class Output {
  /** Up to this many objects are searched in turn. */
  private static final int FEW = 16;

  /** Thrown where only Java serialization would give the right result. */
  static final class NotPlain extends IOException {
    private static final long serialVersionUID = 1L;

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }

  byte[] bytes;
  int length;

  private final Shapes shapes;
  private final List<Object> seen = new ArrayList<>();
  private @Nullable IdentityHashMap<Object, Integer> numbers;

  /** The objects that are being written, outermost first. */
  private final List<Object> open = new ArrayList<>();

  Output(Shapes shapes, int capacity, int start) {
    this.shapes = shapes;
    this.bytes = new byte[capacity];
    this.length = start;
  }

  /** Writes an object that shares nothing with those before it. */
  void putRoot(Object object) throws IOException {
    seen.clear();
    open.clear();
    numbers = null;
    putObject(object);
  }

  void putObject(@Nullable Object object) throws IOException {
    if (object == null) {
      putByte(Shapes.NULL);
    } else if (!JdkShape.putIfCommon(object, this)) {
      putShaped(object);
    }
  }

  private void putShaped(Object object) throws IOException {
    Shape shape = shapes.of(object);
    if (!shape.hasIdentity()) {
      shape.write(object, this);
      return;
    }
    int earlier = numberOf(object);
    if (open.size() >= shapes.maxDepth || (earlier >= 0 && indexIn(open, object) >= 0)) {
      throw new NotPlain();
    } else if (earlier >= 0) {
      putByte(Shapes.AGAIN);
      putNumber(earlier);
    } else {
      open.add(object);
      shape.write(object, this);
      open.remove(open.size() - 1);
    }
  }

  /**
   * Returns the number of an object that has been met before, or gives it the next and returns -1.
   */
  private int numberOf(Object object) {
    if (numbers == null && seen.size() == FEW) {
      numbers = new IdentityHashMap<>();
      for (int number = 0; number < FEW; number++) {
        numbers.put(seen.get(number), number);
      }
    }
    if (numbers != null) {
      return Objects.requireNonNullElse(numbers.putIfAbsent(object, numbers.size()), -1);
    }
    int number = indexIn(seen, object);
    if (number < 0) {
      seen.add(object);
    }
    return number;
  }

  private static int indexIn(List<Object> objects, Object object) {
    int index = objects.size() - 1;
    while (index >= 0 && objects.get(index) != object) {
      index--;
    }
    return index;
  }

  /** Takes a snapshot, so that the count is right whatever happens to the collection meanwhile. */
  void putAll(@Nullable Object[] elements) throws IOException {
    putNumber(elements.length);
    for (Object element : elements) {
      putObject(element);
    }
  }

  void putByte(int value) {
    makeRoom(1);
    bytes[length++] = (byte) value;
  }

  /** Seven bits to a byte, lowest first, with the sign in the lowest bit. */
  void putNumber(long value) {
    makeRoom(10);
    long rest = (value << 1) ^ (value >> (Long.SIZE - 1));
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      bytes[length++] = (byte) (rest | 0x80);
    }
    bytes[length++] = (byte) rest;
  }

  void putLong(long value) {
    makeRoom(Long.BYTES);
    Input.LONG.set(bytes, length, value);
    length += Long.BYTES;
  }

  /**
   * UTF-8 after its length, or if that would lose a lone surrogate, the characters after minus
   * theirs.
   */
  void putString(String text) {
    if (Payloads.fitsUtf8(text)) {
      putBytes(text.getBytes(UTF_8));
    } else {
      putNumber(-text.length());
      text.chars().forEach(this::putNumber);
    }
  }

  void putBytes(byte[] more) {
    putNumber(more.length);
    putRaw(more);
  }

  void putRaw(byte[] more) {
    makeRoom(more.length);
    System.arraycopy(more, 0, bytes, length, more.length);
    length += more.length;
  }

  /** It leaves a little over, for the record's padding. */
  private void makeRoom(int more) {
    if (more > bytes.length - length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, Math.addExact(length, more) + 32));
    }
  }
}
