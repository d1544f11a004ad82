package dev.holdfast.redis.client;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Passes what servers say to the observer of each name's space: all up to its third colon. */
final class Observers {
  private static final int COLONS_IN_A_SPACE = 3;

  private final Map<String, Observer> bySpace = new ConcurrentHashMap<>();

  /** Replaces any other, which can only belong to a cache that is closing. */
  void add(String space, Observer observer) {
    bySpace.put(space, observer);
  }

  void remove(String space, Observer observer) {
    bySpace.remove(space, observer);
  }

  private @Nullable Observer of(Name name) {
    byte[] bytes = name.bytes();
    int end = 0;
    for (int colons = 0; end < bytes.length && colons < COLONS_IN_A_SPACE; end++) {
      colons += bytes[end] == ':' ? 1 : 0;
    }
    return bySpace.get(new String(bytes, 0, end, US_ASCII));
  }

  void invalidated(Name key) {
    Observer observer = of(key);
    if (observer != null) {
      observer.invalidated(key);
    }
  }

  void invalidatedAll() {
    bySpace.values().forEach(Observer::invalidatedAll);
  }

  void beat() {
    bySpace.values().forEach(Observer::beat);
  }

  void message(Name channel, byte[] message) {
    Observer observer = of(channel);
    if (observer != null) {
      observer.message(message);
    }
  }
}
