package dev.holdfast.tiers.memory;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.VMOption;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.Bytes;
import java.lang.management.ManagementFactory;
import javax.cache.CacheException;

/** Checks, when a cache opens, that the JVM will let its tier and all the others fill up. */
final class DirectLimit {
  /** Left for the buffers that the JDK itself takes for I/O. */
  private static final long HEADROOM = 4 << 20;

  /** The sizes of the open tiers. Guarded by the class. */
  private static long promised;

  private DirectLimit() {}

  static synchronized void promise(String cacheName, long size) {
    long limit = Block.IS_DIRECT ? limit() : Long.MAX_VALUE;
    if (size > limit - promised - Math.min(HEADROOM, limit / 8)) {
      throw new CacheException(
          Log.about(
              cacheName,
              "off-heap is %s%s, but this JVM allows %s of direct memory in all; start it with -XX:MaxDirectMemorySize=%dm or more, or give a smaller size"
                  .formatted(
                      Bytes.textOf(size),
                      promised == 0 ? "" : " and other caches have " + Bytes.textOf(promised),
                      Bytes.textOf(limit),
                      ((size + promised + HEADROOM) >> 20) + 1)));
    }
    promised += size;
  }

  static synchronized void release(long size) {
    promised -= size;
  }

  /** Without the flag, or a way to ask for it, the limit is the size of the heap. */
  private static long limit() {
    try {
      VMOption flag =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
              .getVMOption("MaxDirectMemorySize");
      if (flag.getOrigin() != VMOption.Origin.DEFAULT) {
        return Long.parseLong(flag.getValue());
      }
      return Runtime.getRuntime().maxMemory();
    } catch (RuntimeException | LinkageError notHotSpot) {
      return Long.MAX_VALUE;
    }
  }
}
