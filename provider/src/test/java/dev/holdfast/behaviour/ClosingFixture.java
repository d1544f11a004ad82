package dev.holdfast.behaviour;

import dev.holdfast.HoldfastConfiguration;
import java.io.Closeable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** Makes loaders, writers, policies, listeners and filters that count how often they are closed. */
abstract class ClosingFixture extends Fixture {
  static final int ROLES = 5;

  /** How often each object that a factory made has been closed. */
  private final Queue<AtomicInteger> closings = new ConcurrentLinkedQueue<>();

  volatile Runnable onClose = () -> {};

  /** Returns a new closeable object that plays all the roles, as its delegate does. */
  final <T> T closeable(T delegate, Class<?>... roles) {
    AtomicInteger count = new AtomicInteger();
    closings.add(count);
    Closeable counted =
        () -> {
          count.incrementAndGet();
          onClose.run();
        };
    Class<?>[] interfaces =
        Stream.concat(Stream.of(roles), Stream.of(Closeable.class)).toArray(Class<?>[]::new);
    @SuppressWarnings("unchecked") // The roles include T.
    T proxy =
        (T)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                interfaces,
                (self, method, arguments) -> {
                  try {
                    return method.invoke(
                        method.getName().equals("close") ? counted : delegate, arguments);
                  } catch (InvocationTargetException e) {
                    throw e.getCause();
                  }
                });
    return proxy;
  }

  final MutableCacheEntryListenerConfiguration<String, String> closeableListener() {
    return new MutableCacheEntryListenerConfiguration<>(
        () ->
            this.<CacheEntryListener<String, String>>closeable(
                recorder, CacheEntryCreatedListener.class, CacheEntryUpdatedListener.class),
        () ->
            this.<CacheEntryEventFilter<String, String>>closeable(
                event -> true, CacheEntryEventFilter.class),
        true,
        false);
  }

  final HoldfastConfiguration<String, String> closeables() {
    return strings()
        .setCacheLoaderFactory(
            () -> this.<CacheLoader<String, String>>closeable(backend, CacheLoader.class))
        .setCacheWriterFactory(
            () -> this.<CacheWriter<String, String>>closeable(backend, CacheWriter.class))
        .setExpiryPolicyFactory(
            () ->
                this.<ExpiryPolicy>closeable(
                    new CreatedExpiryPolicy(ScriptedPolicy.TTL), ExpiryPolicy.class))
        .addCacheEntryListenerConfiguration(closeableListener())
        .setReadThrough(true)
        .setWriteThrough(true)
        .setStatisticsEnabled(true)
        .setManagementEnabled(true);
  }

  final List<Integer> closeCounts() {
    return closings.stream().map(AtomicInteger::get).toList();
  }
}
