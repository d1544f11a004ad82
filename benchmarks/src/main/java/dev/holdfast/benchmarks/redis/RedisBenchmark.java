package dev.holdfast.benchmarks.redis;

import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;
import javax.cache.Cache;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Gets and puts of keys that are all present, drawn evenly. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and then calls the set-up.
public class RedisBenchmark {
  private static final Long[] KEYS = LongStream.range(0, 1024).boxed().toArray(Long[]::new);
  private static final String VALUE = "x".repeat(100);

  /** Who is measured. */
  public enum Client {
    HOLDFAST,
    HOLDFAST_WITHOUT_NEAR_CACHE,
    REDISSON
  }

  @Param public Client client;

  /** The command gives that of the server which it has started. */
  @Param("none")
  public String url;

  private Clients clients;
  private Cache<Long, String> cache;

  /** For JMH. */
  public RedisBenchmark() {}

  @Setup
  public void fill() {
    clients = new Clients(url);
    cache =
        client == Client.REDISSON
            ? clients.redisson()
            : clients.holdfast(client == Client.HOLDFAST);
    for (Long key : KEYS) {
      cache.put(key, VALUE);
      if (!VALUE.equals(cache.get(key))) {
        throw new IllegalStateException(client + " lost key " + key);
      }
    }
  }

  @TearDown
  public void close() {
    clients.close();
  }

  @Benchmark
  public String get() {
    return cache.get(anyKey());
  }

  @Benchmark
  public void put() {
    cache.put(anyKey(), VALUE);
  }

  private static Long anyKey() {
    return KEYS[ThreadLocalRandom.current().nextInt(KEYS.length)];
  }
}
