package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import dev.holdfast.HoldfastCache;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Clearing a small cache in a large database. */
class ClearTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final long OTHER_KEYS = 200_000;

  private static Server crowded(String channels) throws IOException {
    Server server =
        rig.own(
            new Server("enable-debug-command yes", "user default on nopass ~* +@all " + channels));
    server.run("DEBUG", "POPULATE", OTHER_KEYS);
    return server;
  }

  static Stream<Arguments> ways() {
    return Stream.<Consumer<Cache<?, ?>>>of(Cache::clear, Cache::removeAll)
        .flatMap(
            way ->
                Stream.of(
                    Arguments.of(way, "allchannels", 1), Arguments.of(way, "resetchannels", 2)));
  }

  @ParameterizedTest
  @MethodSource("ways")
  void itTakesOnePassIfItMaySubscribeAndNoLoadOutlivesIt(
      Consumer<Cache<?, ?>> clear, String channels, int passes) throws IOException {
    Server server = crowded(channels);
    String url = Rig.url(server.address(), Rig.RELAXED);
    Cache<String, String> cache = rig.node(url);
    HoldfastCache<Integer, String> other = rig.node(url);
    cache.put("k", "v");
    CountDownLatch loading = new CountDownLatch(100);
    CountDownLatch midway = new CountDownLatch(1);
    var loads =
        IntStream.range(0, 100)
            .mapToObj(
                key ->
                    Await.inThread(
                        () ->
                            other.get(
                                key,
                                unused -> {
                                  loading.countDown();
                                  Await.latch(midway);
                                  return "old";
                                })))
            .toList();
    Await.latch(loading);

    var clearing =
        Await.inThread(
            () -> {
              clear.accept(cache);
              return null;
            });
    eventually(() -> server.calls("scan"), greaterThan(3L));
    midway.countDown();
    loads.forEach(CompletableFuture::join);
    clearing.join();

    assertThat(server.run("DBSIZE"), is(OTHER_KEYS));
    assertThat(server.calls("scan"), lessThanOrEqualTo(passes * (OTHER_KEYS / 10_000 + 1) + 1));
  }
}
