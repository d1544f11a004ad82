package dev.holdfast.tiers.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/**
 * Tells whether the machine has been restarted, and so may have lost what was not yet on its disk.
 */
final class Boot {
  private static final Path LINUX_ID = Path.of("/proc/sys/kernel/random/boot_id");
  private static final String SINCE = "since ";

  /** Less than any machine takes to start, run a cache, crash and start again. */
  private static final long TOLERANCE_MILLIS = 2000;

  private Boot() {}

  /**
   * Where the system has no name for it, this is when the monotonic clock began. Sleep or a change
   * of the wall clock then looks like a restart, which errs on the safe side.
   */
  static String current() {
    try {
      return Files.readString(LINUX_ID).strip();
    } catch (IOException notLinux) {
      return SINCE
          + (System.currentTimeMillis() - TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
    }
  }

  static boolean areSame(String one, String other) {
    if (one.matches(SINCE + "-?\\d{1,18}") && other.matches(SINCE + "-?\\d{1,18}")) {
      return Math.abs(startOf(one) - startOf(other)) < TOLERANCE_MILLIS;
    }
    return one.equals(other);
  }

  private static long startOf(String boot) {
    return Long.parseLong(boot.substring(SINCE.length()));
  }
}
