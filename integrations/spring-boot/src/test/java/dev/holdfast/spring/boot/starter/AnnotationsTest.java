package dev.holdfast.spring.boot.starter;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;
import reactor.core.publisher.Mono;

/** Spring's annotations on a local cache. {@link RedisTest} runs the same on Redis. */
class AnnotationsTest {
  @RegisterExtension final Contexts contexts = new Contexts();

  @CacheConfig(cacheNames = "c")
  public static class Service {
    @Cacheable(key = "#p0")
    public Object plain(int key, Callable<Object> body) throws Exception {
      return body.call();
    }

    @Cacheable(key = "#p0", sync = true)
    public Object sync(int key, Callable<Object> body) throws Exception {
      return body.call();
    }

    @Cacheable(key = "#p0")
    public CompletableFuture<Object> future(int key, Supplier<CompletableFuture<Object>> body) {
      return body.get();
    }

    @Cacheable(key = "#p0", sync = true)
    public CompletableFuture<Object> syncFuture(int key, Supplier<CompletableFuture<Object>> body) {
      return body.get();
    }

    @Cacheable(key = "#p0")
    public Mono<Object> mono(int key, Mono<Object> body) {
      return body;
    }

    @Cacheable(key = "#p0", sync = true)
    public Mono<Object> syncMono(int key, Mono<Object> body) {
      return body;
    }

    @CacheEvict(allEntries = true)
    public void evictAll() {}
  }

  private ConfigurableApplicationContext context;
  private Service service;

  String[] arguments() throws Exception {
    return new String[0];
  }

  @BeforeEach
  void start() throws Exception {
    context =
        contexts.start(
            List.of(Contexts.Caching.class, Contexts.Starter.class, Service.class), arguments());
    service = context.getBean(Service.class);
    service.evictAll();
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = "first")
  void everyKindOfMethodCachesItsResultEvenNull(String first) throws Exception {
    for (String answer : Arrays.asList(first, "second")) {
      assertEquals(first, service.plain(1, () -> answer));
      assertEquals(first, service.sync(2, () -> answer));
      assertEquals(
          first, service.future(3, () -> CompletableFuture.completedFuture(answer)).join());
      assertEquals(
          first, service.syncFuture(4, () -> CompletableFuture.completedFuture(answer)).join());
      assertEquals(first, service.syncMono(5, Mono.justOrEmpty(answer)).block());
    }
  }

  @Test
  void aMonosValueIsCached() {
    assertEquals("first", service.mono(1, Mono.just("first")).block());
    assertEquals("first", service.mono(1, Mono.just("second")).block());
  }

  @Test
  void aFailureReachesTheCallerUnchangedAndIsNotCached() throws Exception {
    IOException checked = new IOException();
    RuntimeException unchecked = new IllegalStateException();

    assertSame(
        checked,
        assertThrows(
            IOException.class,
            () ->
                service.sync(
                    1,
                    () -> {
                      throw checked;
                    })));
    assertSame(
        checked,
        assertThrows(
                CompletionException.class,
                service.syncFuture(1, () -> CompletableFuture.failedFuture(checked))::join)
            .getCause());
    assertSame(
        unchecked,
        assertThrows(
                CompletionException.class,
                service.syncFuture(
                        1,
                        () -> {
                          throw unchecked;
                        })
                    ::join)
            .getCause());
    assertSame(
        unchecked,
        assertThrows(RuntimeException.class, service.syncMono(1, Mono.error(unchecked))::block));
    assertEquals("fine", service.sync(1, () -> "fine"));
  }

  /** Notes the values that it is given. */
  public static final class Writer implements CacheWriter<Object, Object> {
    static final List<Object> written = new CopyOnWriteArrayList<>();

    @Override
    public void write(Cache.Entry<?, ?> entry) {
      written.add(entry.getValue());
    }

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {
      entries.forEach(this::write);
    }

    @Override
    public void delete(Object key) {}

    @Override
    public void deleteAll(Collection<?> keys) {}
  }

  private void startWithAWriter() {
    service =
        contexts
            .start(
                List.of(Contexts.Caching.class, Contexts.Starter.class, Service.class),
                "--holdfast.default.writer=" + Writer.class.getName())
            .getBean(Service.class);
    Writer.written.clear();
  }

  @Test
  void aWriterHearsOnceOfEveryKindOfMethodsResult() throws Exception {
    startWithAWriter();
    everyKindOfMethodCachesItsResultEvenNull("first");

    assertEquals(Collections.nCopies(5, "first"), Writer.written);
  }

  @Test
  void aFailureIsUnchangedWithAWriterToo() throws Exception {
    startWithAWriter();
    aFailureReachesTheCallerUnchangedAndIsNotCached();
  }

  @Test
  void evictingAllEntriesKeepsARunInFlightFromTheWriter() throws Exception {
    startWithAWriter();
    evictingAllEntriesBeatsALoadInFlight();

    assertEquals(List.of("fresh"), Writer.written);
  }

  @Test
  void evictingAllEntriesBeatsALoadInFlight() throws Exception {
    Object stale =
        service.sync(
            1,
            () -> {
              CompletableFuture.runAsync(service::evictAll).join();
              return "stale";
            });

    assertEquals("stale", stale);
    assertEquals("fresh", service.sync(1, () -> "fresh"));
  }

  @Test
  void aHitDoesNotWaitForTheKeysLock() throws Exception {
    service.sync(1, () -> "cached");
    FutureTask<Object> hit = new FutureTask<>(() -> service.sync(1, () -> "loaded"));

    Object seen =
        Contexts.cache(context, "c")
            .invoke(
                1,
                (entry, arguments) -> {
                  new Thread(hit).start();
                  return assertDoesNotThrow(() -> hit.get(1, TimeUnit.MINUTES));
                });

    assertEquals("cached", seen);
  }
}
