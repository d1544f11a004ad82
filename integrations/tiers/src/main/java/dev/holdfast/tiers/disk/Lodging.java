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
import javax.cache.CacheException;

/** Where one cache's files belong, whether or not it is open. */
public record Lodging(Path directory, URI manager, String cacheName) {
  private static final int LONGEST_READABLE_NAME = 48;

  /**
   * Returns the cache's folder, which the caller has to {@linkplain Directory#giveBack give back}.
   */
  Path take(boolean persistent) throws IOException {
    return Directory.take(directory, folderName(), cacheName, persistent);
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

  /** Sees to it that nobody is served what the cache has left, now that it runs without a disk. */
  public void abandon() {
    try {
      if (Files.isDirectory(lasting())) {
        deleteOrSpoil();
      }
    } catch (IOException | UncheckedIOException e) {
      Log.warn(
          cacheName, "what it left in " + lasting() + " will grow stale, and cannot be deleted", e);
    }
  }

  /**
   * Does the same and returns true, but only if another manager in this process has the files open.
   */
  public boolean abandonIfOpen() {
    try {
      if (!Files.isDirectory(lasting()) || !Directory.isTaken(lasting().toRealPath())) {
        return false;
      }
      State.spoil(lasting());
    } catch (IOException e) {
      throw failure(directory, e);
    }
    Log.warn(
        cacheName,
        "another manager in this process has it open in %s, so it is not persistent here, and those entries are dropped when they are next opened; give each its own holdfast.manager.directory if they must last"
            .formatted(directory.toAbsolutePath()),
        null);
    return true;
  }

  private void deleteOrSpoil() throws IOException {
    try {
      Directory.giveBack(take(/* persistent= */ false), /* deletes= */ true);
    } catch (Refusal held) {
      State.spoil(lasting());
      Log.warn(
          cacheName,
          "it has no disk here, so its entries in %s would grow stale, and are dropped when they are next opened. If they are another application's, give each its own holdfast.manager.directory"
              .formatted(lasting()),
          null);
    }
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
