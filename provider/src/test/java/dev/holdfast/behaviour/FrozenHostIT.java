package dev.holdfast.behaviour;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.runtime.Housekeeper;
import dev.holdfast.testing.Await;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.cache.Cache;
import javax.cache.Caching;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A process whose other threads have stood still serves no entry past its deadline, if exact. */
@Timeout(120)
class FrozenHostIT {
  /** Holds the housekeeper's clock still, as a freeze does, and reads an entry that is due. */
  public static final class Handler {
    private Handler() {}

    public static void main(String[] arguments) throws Exception {
      var configuration = new HoldfastConfiguration<String, String>();
      Cache<String, String> cache =
          Caching.getCachingProvider()
              .getCacheManager()
              .createCache("tokens", configuration.setExpireAfterWrite(Duration.ofMillis(3_100)));
      cache.put("warm-up", "value");
      Await.until("the clock ticks", () -> Housekeeper.horizon() != Long.MAX_VALUE);
      var lock = Housekeeper.class.getDeclaredField("LOCK");
      lock.setAccessible(true);
      synchronized (lock.get(null)) {
        cache.put("token", "value");
        long written = System.nanoTime();
        Await.until("the deadline passes", () -> System.nanoTime() - written > 3_100_000_000L);
        System.out.println(cache.get("token") == null ? "expired" : "served");
      }
    }
  }

  private static Process start(Map<String, String> environment, String... options)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-Djava.util.logging.config.file=../.mvn/test-logging.properties");
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Handler.class.getName()));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().clear();
    builder.environment().putAll(environment);
    return builder.start();
  }

  private static String outcomeOf(Process process) throws IOException {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      return String.join("\n", output.lines().toList());
    }
  }

  @Test
  void expiryIsExactOnAServerlessHostOrWhereItIsSet() throws IOException {
    Map<String, String> lambda = Map.of("AWS_LAMBDA_FUNCTION_NAME", "shop");
    Process onLambda = start(lambda);
    Process onCloudRun = start(Map.of("K_SERVICE", "shop"));
    Process asked = start(Map.of(), "-Dholdfast.default.exact-expiry=true");
    Process declined = start(lambda, "-Dholdfast.default.exact-expiry=false");

    assertThat(outcomeOf(onLambda), is("expired"));
    assertThat(outcomeOf(onCloudRun), is("expired"));
    assertThat(outcomeOf(asked), is("expired"));
    assertThat(outcomeOf(declined), is("served"));
  }
}
