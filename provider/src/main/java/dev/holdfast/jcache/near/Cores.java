package dev.holdfast.jcache.near;

import dev.holdfast.RemovalCause;
import dev.holdfast.core.Audience;
import dev.holdfast.core.Core;
import dev.holdfast.core.Sizing;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Timing;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Counters;
import java.util.function.Consumer;

/** Makes the cores that a remote cache uses. They have no deadlines and so no thread. */
public final class Cores {
  private static final Timing UNTIMED =
      new Timing(
          Clock.system(/* coarse= */ false),
          /* housekeeping= */ false,
          /* renewedByReads= */ false,
          Clock.NEVER,
          Clock.NEVER,
          0);

  private Cores() {}

  /** Returns a core that stays empty, for its claims: they are interruptible and detect cycles. */
  public static <K, V> Core<K, V> forClaims(Parts<?, ?> parts, Keys<K> keys) {
    return create(parts, keys, Sizing.UNBOUNDED, parts.backlog, value -> {});
  }

  /** Returns a core that tells of each value that it lets go. It never waits for listeners. */
  static <K, T> Core<K, T> forCopies(Parts<K, ?> parts, long maxSize, Consumer<T> onRelease) {
    Backlog own = new Backlog(parts.lifetime, parts.backlog.workers);
    Core<K, T> core = create(parts, parts.keys, parts.sizing(maxSize, 0), own, onRelease);
    core.store.expectReleases();
    return core;
  }

  private static <K, T> Core<K, T> create(
      Parts<?, ?> parts, Keys<K> keys, Sizing sizing, Backlog backlog, Consumer<T> onRelease) {
    return new Core<>(
        parts.lifetime,
        keys,
        sizing,
        UNTIMED,
        new Counters(),
        backlog,
        new OfReleases<>(onRelease));
  }

  private record OfReleases<K, T>(Consumer<T> onRelease) implements Audience<K, T> {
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
  }
}
