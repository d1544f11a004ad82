package dev.holdfast.tiers.memory;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;

/**
 * Memory outside the heap that is given back at once, and not when the collector gets round to it.
 * From Java 22 on that is an arena. Before, it is a direct buffer and its cleaner.
 */
record Block(ByteBuffer buffer, AutoCloseable owner) {
  /** Arenas do not count towards the JVM's limit on direct memory. */
  static final boolean IS_DIRECT = Runtime.version().feature() < 22;

  static Block allocate(int size) throws IOException {
    try {
      return IS_DIRECT ? direct(size) : inArena(size);
    } catch (OutOfMemoryError | ReflectiveOperationException e) {
      throw new IOException(e instanceof InvocationTargetException ? e.getCause() : e);
    }
  }

  private static Block direct(int size) throws ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Unsafe", true, null);
    Field instance = type.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    Object unsafe = instance.get(null);
    Method clean = type.getMethod("invokeCleaner", ByteBuffer.class);
    ByteBuffer buffer = ByteBuffer.allocateDirect(size);
    return new Block(buffer, () -> clean.invoke(unsafe, buffer));
  }

  private static Block inArena(int size) throws ReflectiveOperationException {
    Class<?> type = Class.forName("java.lang.foreign.Arena");
    Object arena = type.getMethod("ofShared").invoke(null);
    Object segment = type.getMethod("allocate", long.class).invoke(arena, (long) size);
    Object buffer =
        Class.forName("java.lang.foreign.MemorySegment").getMethod("asByteBuffer").invoke(segment);
    return new Block((ByteBuffer) buffer, (AutoCloseable) arena);
  }

  /** Nothing may touch the buffer afterwards. */
  void free() {
    try {
      owner.close();
    } catch (Exception e) {
      throw new IllegalStateException("Memory outside the heap could not be given back", e);
    }
  }
}
