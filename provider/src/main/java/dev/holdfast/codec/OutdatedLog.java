package dev.holdfast.codec;

import dev.holdfast.runtime.Log;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Logs each way in which a cache's entries are {@link Outdated}, once. */
public final class OutdatedLog {
  private static final int MOST = 20;

  private final String cacheName;
  private final String place;
  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  /** Takes where the entries are, as in "on disk". */
  public OutdatedLog(String cacheName, String place) {
    this.cacheName = cacheName;
    this.place = place;
  }

  public void log(Outdated change) {
    if (logged.size() < MOST && logged.add(change.subject)) {
      Log.warn(
          cacheName,
          "an entry %s is outdated: %s. Such entries count as misses until they are replaced"
              .formatted(place, change.getMessage()),
          null);
    }
  }
}
