package dev.holdfast.behaviour;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Releasable;
import dev.holdfast.testing.FakeClock;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryEventFilter;

/**
 * A cache in which one {@link Piece} of user code runs what a test says, for the calls that {@link
 * #trigger} makes and no others. Its values count how often they are released.
 */
final class Probe {
  /** A value that was offered to the cache. */
  final class Value implements Releasable {
    final AtomicInteger releases = new AtomicInteger();
    private final Object key;

    private Value(Object key) {
      this.key = key;
    }

    @Override
    public void removedFromCache() {
      releases.incrementAndGet();
      reach(Piece.RELEASE_HOOK, key);
    }
  }

  private final class HashedKey {
    private final String name;

    HashedKey(String name) {
      this.name = name;
    }

    @Override
    public int hashCode() {
      reach(Piece.HASH_CODE, name);
      return name.hashCode();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof HashedKey key && name.equals(key.name);
    }
  }

  final HoldfastCache<Object, Object> cache;
  final Queue<Value> values = new ConcurrentLinkedQueue<>();

  /** What the piece does, given the key. */
  volatile Consumer<String> code = key -> {};

  private final Piece piece;
  private final FakeClock clock;
  private final Set<Object> armed = ConcurrentHashMap.newKeySet(1 << 12);

  /** A policy is not told the key, so it finds it here. */
  @SuppressWarnings("ThreadLocalUsage") // It belongs to one cache.
  private final ThreadLocal<String> triggered = ThreadLocal.withInitial(() -> "");

  Probe(Fixture fixture, Piece piece) {
    this(fixture, piece, fixture.configuration());
  }

  Probe(Fixture fixture, Piece piece, HoldfastConfiguration<Object, Object> configuration) {
    this.piece = piece;
    this.clock = fixture.clock;
    this.cache = fixture.create(install(configuration.setStoreByValue(false)));
  }

  private HoldfastConfiguration<Object, Object> install(
      HoldfastConfiguration<Object, Object> given) {
    Backend<Object, Object> backend =
        new Backend<>() {
          @Override
          Object read(Object key) {
            reach(piece, key);
            return newValue(key);
          }
        };
    backend.beforeWrite = key -> reach(piece, key);
    Recorder<Object, Object> listener = new Recorder<>();
    listener.hook = event -> reach(piece, event.getKey());
    CacheEntryEventFilter<Object, Object> filter = event -> reach(piece, event.getKey());
    CacheEntryReleasedListener<Object, Object> released = (key, value, cause) -> reach(piece, key);
    ScriptedPolicy policy = new ScriptedPolicy();
    policy.creation = () -> reach(piece, triggered.get()) ? ScriptedPolicy.TTL : null;
    return switch (piece) {
      case LOADER, BULK_LOADER -> backend.loading(given);
      case WRITER, BULK_WRITER -> backend.writing(given);
      case LISTENER -> listener.listening(given);
      case ASYNC_LISTENER -> listener.listening(given, false);
      case EXPIRY_LISTENER -> listener.listening(given.setExpireAfterWrite(Fixture.TTL));
      case FILTER ->
          given.addCacheEntryListenerConfiguration(
              new Recorder<>().registration(true).setCacheEntryEventFilterFactory(() -> filter));
      case RELEASE_LISTENER ->
          given.addCacheEntryListenerConfiguration(
              new MutableCacheEntryListenerConfiguration<>(() -> released, null, false, true));
      case POLICY -> policy.ruling(given);
      case WEIGHER -> given.setWeigher((key, value) -> reach(piece, key) ? 1 : 0);
      case PROCESSOR, HASH_CODE, RELEASE_HOOK -> given;
    };
  }

  /** Runs the test's code if this is its piece and key. Returns true, for use in expressions. */
  private boolean reach(Piece reached, Object key) {
    if (reached == piece && armed.remove(key)) {
      code.accept((String) key);
    }
    return true;
  }

  Value newValue(Object key) {
    Value value = new Value(key);
    values.add(value);
    return value;
  }

  /** Makes a call, on a key that is absent, in which the piece runs the test's code once. */
  void trigger(String key) {
    if (piece == Piece.EXPIRY_LISTENER) {
      cache.put(key, newValue(key));
      armed.add(key);
      clock.advance(Fixture.TTL);
    } else {
      armed.add(key);
    }
    triggered.set(key);
    switch (piece) {
      case LOADER, EXPIRY_LISTENER -> cache.get(key);
      case BULK_LOADER -> cache.getAll(Set.of(key));
      case BULK_WRITER -> cache.putAll(Map.of(key, newValue(key)));
      case HASH_CODE -> cache.put(new HashedKey(key), newValue(key));
      case PROCESSOR ->
          cache.invoke(
              key,
              (entry, arguments) -> {
                entry.setValue(newValue(key));
                return reach(piece, key);
              });
      case RELEASE_HOOK, RELEASE_LISTENER -> {
        cache.put(key, newValue(key));
        cache.remove(key);
      }
      default -> cache.put(key, newValue(key));
    }
  }
}
