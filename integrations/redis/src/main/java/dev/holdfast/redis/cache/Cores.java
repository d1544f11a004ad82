package dev.holdfast.redis.cache;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.RemovalCause;
import dev.holdfast.core.Clock;
import dev.holdfast.core.Core;
import dev.holdfast.core.Counters;
import dev.holdfast.core.Keys;
import dev.holdfast.core.Owner;
import dev.holdfast.core.Sizing;
import dev.holdfast.core.Timing;
import dev.holdfast.core.Workers;
import dev.holdfast.jcache.Parts;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes the local cores that a Redis cache uses. They have no deadlines and so no thread. */
final class Cores {
  private static final Timing UNTIMED =
      new Timing(
          null,
          /* housekeeping= */ false,
          /* renewedByReads= */ false,
          Clock.NEVER,
          Clock.NEVER,
          0);

  private Cores() {}

  /** Returns a core that stays empty, for its claims: they are interruptible and detect cycles. */
  static Core<Object, Object> forClaims(Parts<?, ?> parts) {
    return create(
        parts, new Keys<>(Sizing.defaultSegments(0), null, null), 0, parts.workers, value -> {});
  }

  /** Returns a core that tells of each value that it lets go. It never waits for listeners. */
  static <K, T> Core<K, T> forCopies(Parts<K, ?> parts, long maxSize, Consumer<T> onRelease) {
    Workers own = new Workers(parts.name, Cores.class.getClassLoader());
    Core<K, T> core = create(parts, parts.keys, maxSize, own, onRelease);
    core.expectReleases();
    return core;
  }

  private static <K, T> Core<K, T> create(
      Parts<?, ?> parts, Keys<K> keys, long maxSize, Workers workers, Consumer<T> onRelease) {
    HoldfastConfiguration<?, ?> given = parts.configuration;
    Sizing sizing =
        new Sizing(
            maxSize,
            0,
            given.getPolicy(),
            given.getGetsPerPromote(),
            given.getShrinkRatio(),
            given.getProbationRatio());
    return new Core<>(
        parts.name, keys, sizing, UNTIMED, new Counters(), workers, new Host<>(parts, onRelease));
  }

  private record Host<K, T>(Parts<?, ?> parts, Consumer<T> onRelease) implements Owner<K, T> {
    @Override
    public boolean hearsExpiry() {
      return false;
    }

    @Override
    public void expired(K key, T value) {}

    @Override
    public void released(K key, T value, RemovalCause cause) {
      onRelease.accept(value);
    }

    @Override
    public RuntimeException failure(String message, @Nullable Throwable cause) {
      return parts.failure(message, cause);
    }
  }
}
