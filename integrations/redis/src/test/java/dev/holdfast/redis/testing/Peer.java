package dev.holdfast.redis.testing;

import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;

/** An application node in a {@link Jvm} of its own, with one cache of strings. */
public final class Peer {
  private Cache<String, String> cache;

  private Peer() {}

  public static void main(String[] arguments) throws IOException {
    Jvm.serve(new Peer()::obey);
  }

  private Object obey(List<String> words) {
    return switch (words.get(0)) {
      case "open" -> open(words.get(1), words.get(2));
      case "get" -> cache.get(words.get(1));
      case "put" -> cache.getAndPut(words.get(1), words.get(2));
      case "increment" -> increment(cache, words.get(1), Integer.parseInt(words.get(2)));
      case "hold" -> hold(words.get(1));
      default -> throw new IllegalArgumentException(words.toString());
    };
  }

  private String open(String url, String name) {
    if (cache != null) {
      cache.getCacheManager().close();
    }
    cache = Rig.manager("redis=" + url).createCache(name, new MutableConfiguration<>());
    return name;
  }

  /** Adds one, so many times on each of two threads. Returns how often the processor ran. */
  public static int increment(Cache<String, String> cache, String key, int times) {
    AtomicInteger runs = new AtomicInteger();
    Supplier<Object> work =
        () -> {
          for (int i = 0; i < times; i++) {
            cache.invoke(
                key,
                (entry, arguments) -> {
                  runs.incrementAndGet();
                  entry.setValue(
                      Integer.toString(
                          entry.exists() ? Integer.parseInt(entry.getValue()) + 1 : 1));
                  return null;
                });
          }
          return null;
        };
    CompletableFuture.allOf(Await.inThread(work), Await.inThread(work)).join();
    return runs.get();
  }

  /** Returns once a processor has the key, which it keeps until this JVM is killed. */
  private String hold(String key) {
    CompletableFuture<String> held = new CompletableFuture<>();
    var unused =
        Await.inThread(
            () ->
                cache.invoke(
                    key,
                    (entry, arguments) -> {
                      entry.setValue("never committed");
                      held.complete(key);
                      return new CompletableFuture<>().join();
                    }));
    return held.join();
  }
}
