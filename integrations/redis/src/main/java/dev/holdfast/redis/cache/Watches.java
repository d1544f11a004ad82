package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Caller;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Redis;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.BooleanSupplier;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Learns which of a cache's keys are given a value, by any node, during a {@linkplain Sweeps
 * sweep}.
 */
final class Watches {
  private static final int MOST_NAMES = 100_000;

  private final Redis redis;
  private final String channel;
  private final Set<Watch> open = new CopyOnWriteArraySet<>();

  Watches(Entries entries) {
    this.redis = entries.redis;
    this.channel = entries.names.changesChannel();
  }

  Watch open(Caller caller) {
    Watch watch = new Watch();
    open.add(watch);
    try {
      redis.subscribe(caller, channel);
      watch.heardAll = redis.hearing();
    } catch (CacheException notAllowed) {
      // The watch will say that it has failed.
    }
    return watch;
  }

  void written(Name name) {
    for (Watch watch : open) {
      if (watch.names.size() < MOST_NAMES) {
        watch.names.add(name);
      }
    }
  }

  final class Watch implements AutoCloseable {
    private final Set<Name> names = ConcurrentHashMap.newKeySet();

    /** Null unless it has subscribed. */
    private @Nullable BooleanSupplier heardAll;

    /** Returns the keys that have been written, or null if some may be missing. */
    @Nullable List<Name> written() {
      return heardAll != null && heardAll.getAsBoolean() && names.size() < MOST_NAMES
          ? List.copyOf(names)
          : null;
    }

    @Override
    public void close() {
      open.remove(this);
      if (heardAll != null) {
        redis.unsubscribe(channel);
      }
    }
  }
}
