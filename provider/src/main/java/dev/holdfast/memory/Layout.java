package dev.holdfast.memory;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** How this JVM lays objects out. Where it will not say, HotSpot's defaults are assumed. */
public final class Layout {
  private static final long LARGEST_COMPRESSED_HEAP = 31L << 30;

  public static final int REFERENCE =
      flag("UseCompressedOops", Runtime.getRuntime().maxMemory() <= LARGEST_COMPRESSED_HEAP)
          ? 4
          : 8;

  static final boolean COMPACT_STRINGS = flag("CompactStrings", true);

  private static final int HEADER =
      flag("UseCompactObjectHeaders", false)
          ? 8
          : flag("UseCompressedClassPointers", true) ? 12 : 16;

  private static final int ALIGNMENT = (int) number("ObjectAlignmentInBytes", 8);

  /** G1 gives an array of over half a region whole regions to itself. */
  private static final long REGION = flag("UseG1GC", false) ? number("G1HeapRegionSize", 0) : 0;

  private Layout() {}

  /** Returns the size of an instance, without what it refers to. */
  public static long instance(Class<?> type) {
    long bytes = 0;
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        bytes += Modifier.isStatic(field.getModifiers()) ? 0 : slot(field.getType());
      }
    }
    return object(0, bytes);
  }

  static long object(int references, long otherBytes) {
    return aligned(HEADER + (long) references * REFERENCE + otherBytes);
  }

  static long array(long length, int slot) {
    long bytes = aligned(HEADER + Integer.BYTES + length * slot);
    return REGION != 0 && bytes > REGION / 2 ? (bytes + REGION - 1) / REGION * REGION : bytes;
  }

  /** Returns the size of a field or an array element of that type. */
  static int slot(Class<?> type) {
    if (!type.isPrimitive()) {
      return REFERENCE;
    } else if (type == long.class || type == double.class) {
      return 8;
    } else if (type == int.class || type == float.class) {
      return 4;
    }
    return type == char.class || type == short.class ? 2 : 1;
  }

  private static long aligned(long bytes) {
    return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
  }

  private static boolean flag(String name, boolean otherwise) {
    String value = option(name);
    return value == null ? otherwise : Boolean.parseBoolean(value);
  }

  private static long number(String name, long otherwise) {
    String value = option(name);
    return value == null ? otherwise : Long.parseLong(value);
  }

  private static @Nullable String option(String name) {
    try {
      return ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
          .getVMOption(name)
          .getValue();
    } catch (RuntimeException | LinkageError noSuchOptionOrModule) {
      return null;
    }
  }
}
