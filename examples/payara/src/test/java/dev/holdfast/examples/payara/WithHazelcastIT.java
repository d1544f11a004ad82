package dev.holdfast.examples.payara;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.matchesPattern;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WithHazelcastIT extends ShopChecks {

  @BeforeAll
  void start(@TempDir Path directory) throws Exception {
    // toRealPath fails if the file is missing, where Payara would fall back to its defaults.
    Path loopback = Path.of("target/test-classes/hazelcast-loopback.xml").toRealPath();
    payara =
        new PayaraMicro(
            directory,
            List.of("-Dhazelcast.config=" + loopback),
            List.of("--nocluster", "--deploy", "target/shop.war"));
    payara.awaitReady();
    assertThat(payara.log(), containsString("shop was successfully deployed"));
  }

  @Test
  void hazelcastRunsOnLoopback() throws Exception {
    assertThat(payara.log(), matchesPattern("(?s).*Address: /127\\.0\\.0\\.1:\\d+.*"));
  }
}
