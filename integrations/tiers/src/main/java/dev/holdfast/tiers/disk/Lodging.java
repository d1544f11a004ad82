package dev.holdfast.tiers.disk;

import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Refusal;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheException;

/** Where one cache's files belong, whether or not it is open. */
public record Lodging(Path directory, URI manager, String cacheName) {
  private static final int LONGEST_READABLE_NAME = 48;

  /** How many caches run in this process without the files of each. */
  private static final Map<Lodging, Integer> ABANDONED = new ConcurrentHashMap<>();

  /**
   * Returns the cache's folder, which the caller has to {@linkplain Directory#giveBack give back}.
   */
  Path take(boolean persistent) throws IOException {
    return Directory.take(directory, folderName(), cacheName, persistent);
  }

  /** Takes the lasting folder, or a temporary one if another manager has that. */
  Path takeEither() throws IOException {
    return Directory.takeEither(directory, folderName(), cacheName);
  }

  boolean isLasting(Path folder) {
    return folder.endsWith(folderName());
  }

  /** Deletes what the cache has left, if anything, or throws. */
  public void destroy() {
    try {
      if (Files.isDirectory(lasting())) {
        Directory.giveBack(take(/* persistent= */ true), /* deletes= */ true);
      }
    } catch (IOException | UncheckedIOException e) {
      throw failure(directory, e);
    }
  }

  /**
   * Sees to it that nobody is served what the cache has left in its files, or puts there under
   * another manager, since it runs without them until the result is closed.
   */
  public AutoCloseable abandon() {
    ABANDONED.merge(this, 1, Integer::sum);
    endEntries();
    return () -> {
      endEntries(); // Another process, or copy of this class, may have begun meanwhile.
      ABANDONED.computeIfPresent(this, (same, count) -> count > 1 ? count - 1 : null);
    };
  }

  private void endEntries() {
    Path folder = lasting();
    try {
      if (Files.isDirectory(folder) && (Directory.isTaken(folder) || !tryDelete())) {
        spoil(folder);
      }
    } catch (IOException | UncheckedIOException e) {
      Log.warn(
          cacheName, "what it left in " + folder + " will grow stale, and cannot be deleted", e);
    }
  }

  /** Call it when the files have just been vouched for. */
  void spoilIfAbandoned(Path folder) throws IOException {
    for (Lodging other : ABANDONED.keySet()) {
      if (other.cacheName.equals(cacheName)
          && Files.isDirectory(other.lasting())
          && Files.isSameFile(other.lasting(), folder)) {
        spoil(folder);
        return;
      }
    }
  }

  private boolean tryDelete() throws IOException {
    try {
      Directory.giveBack(take(/* persistent= */ false), /* deletes= */ true);
      return true;
    } catch (Refusal held) {
      return false;
    }
  }

  private void spoil(Path folder) throws IOException {
    if (State.isSpoilt(folder)) {
      return;
    }
    State.spoil(folder);
    Log.warn(
        cacheName,
        "it runs both with and without its files in %s, so those entries would grow stale, and are dropped when they are next opened. If they must last, give each manager its own holdfast.manager.directory"
            .formatted(folder.toAbsolutePath()),
        null);
  }

  CacheException failure(Path place, Exception cause) {
    String message =
        Refusal.describe(cacheName, "cannot use the directory " + place.toAbsolutePath(), cause);
    return new CacheException(
        cause instanceof Refusal
            ? message
            : message + "; mend that, or set holdfast.manager.directory",
        cause);
  }

  private Path lasting() {
    return directory.resolve(folderName());
  }

  /** A part that people can read, and a digest that tells all names apart on any file system. */
  private String folderName() {
    String readable = cacheName.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_-]", "_");
    String whole = Settings.namespaceOf(manager) + " " + cacheName; // No URI has a space.
    ByteBuffer chars = ByteBuffer.allocate(Character.BYTES * whole.length());
    chars.asCharBuffer().put(whole);
    return readable.substring(Math.max(0, readable.length() - LONGEST_READABLE_NAME))
        + "-"
        + HexFormat.of().formatHex(Digests.sha256(chars.array()), 0, 16);
  }
}
