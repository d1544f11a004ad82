package dev.holdfast.stress.soak;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** The soak in a few seconds. Both parts throw an {@link AssertionError} at the first fault. */
class SoakTest {

  @Test
  void misbehavingUserCodeLosesNoUpdateValueOrThread() throws InterruptedException {
    Soak.run(Duration.ofSeconds(3), line -> {});
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void tenThousandVirtualThreadsLoadAtOnce() throws Exception {
    VirtualThreads.loadAllAtOnce();
  }
}
