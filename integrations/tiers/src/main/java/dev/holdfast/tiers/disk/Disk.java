package dev.holdfast.tiers.disk;

import dev.holdfast.Codec;
import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Refusal;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.settings.Bytes;
import dev.holdfast.settings.Settings;
import dev.holdfast.tiers.records.Medium;
import dev.holdfast.tiers.records.Region;
import dev.holdfast.tiers.records.Regions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** One cache's folder of regions. */
public final class Disk implements Medium {
  final Path folder;
  final boolean persistent;
  final long codec;
  final RepeatedWarning warning;

  private final String cacheName;

  /** Regions whose records are no longer kept up to date, and that could not be retired. */
  private final Queue<FileRegion> owed = new ConcurrentLinkedQueue<>();

  private long nextNumber = 1;

  /** Whether the files are this process's to vouch for, or to delete. */
  private volatile boolean recovered;

  private volatile boolean erased;

  /** Takes the cache's folder in the manager's directory, or throws. */
  public Disk(Parts<?, ?> parts, @Nullable Codec codec) {
    this.cacheName = parts.name;
    this.persistent = parts.configuration.isPersistent();
    this.codec = Digests.shortOf(codec == null ? "" : codec.getClass().getName());
    this.warning = new RepeatedWarning(cacheName);
    try {
      this.folder =
          Directory.take(
              parts.directory, Settings.namespaceOf(parts.manager.getURI()), cacheName, persistent);
    } catch (IOException | UncheckedIOException e) {
      throw failure(cacheName, parts.directory, e);
    }
    long room = folder.toFile().getTotalSpace();
    if (room > 0 && room < parts.configuration.getDisk()) {
      Log.warn(
          cacheName,
          "disk is %s, but the file system of %s has %s in all, and would fill up; give a smaller size"
              .formatted(Bytes.textOf(parts.configuration.getDisk()), folder, Bytes.textOf(room)),
          null);
    }
  }

  /** Deletes what a persistent cache that is not open has left, if anything, or throws. */
  public static void destroy(Path directory, URI manager, String cacheName) {
    String namespace = Settings.namespaceOf(manager);
    try {
      if (Directory.has(directory, namespace, cacheName)) {
        giveUp(
            Directory.take(directory, namespace, cacheName, /* persistent= */ true),
            /* deletes= */ true);
      }
    } catch (IOException | UncheckedIOException e) {
      throw failure(cacheName, directory, e);
    }
  }

  /** Deletes what a cache has left that now runs without a disk, unless somebody holds that. */
  public static void abandon(Path directory, URI manager, String cacheName) {
    String namespace = Settings.namespaceOf(manager);
    try {
      if (Directory.has(directory, namespace, cacheName)) {
        giveUp(
            Directory.take(directory, namespace, cacheName, /* persistent= */ false),
            /* deletes= */ true);
      }
    } catch (Refusal held) {
      // It is another application's cache.
    } catch (IOException | UncheckedIOException e) {
      Log.warn(
          cacheName, "what it left in " + directory + " will grow stale, and cannot be deleted", e);
    }
  }

  private static void giveUp(Path folder, boolean deletes) throws IOException {
    try {
      if (deletes) {
        Directory.delete(folder);
      }
    } finally {
      Directory.giveBack(folder);
    }
  }

  private static CacheException failure(String cacheName, Path directory, Exception cause) {
    String message =
        Refusal.describe(
            cacheName, "cannot use the directory " + directory.toAbsolutePath(), cause);
    return new CacheException(
        cause instanceof Refusal
            ? message
            : message + "; mend that, or set holdfast.manager.directory",
        cause);
  }

  /** Hands the regions what an earlier process has left, if the tier is persistent. */
  public void recover(Regions regions, Recovery.Receiver receiver) {
    if (persistent) {
      try {
        nextNumber = new Recovery(cacheName, this, regions, receiver).run() + 1;
        recovered = true;
      } catch (IOException | UncheckedIOException e) {
        throw failure(cacheName, folder, e);
      }
    }
  }

  /** Has closing delete the folder. */
  public void erase() {
    erased = true;
  }

  @Override
  public Region create(long capacity, Region.Lane lane, boolean single) throws IOException {
    keepFolder();
    return FileRegion.create(this, nextNumber++, capacity, lane, single);
  }

  /** The files that were deleted with it stay open, and serve until their turn comes. */
  private void keepFolder() throws IOException {
    if (Directory.remake(folder)) {
      warning.log(
          folder + " has been deleted, and is made again; a restart will lose what it held", null);
      if (persistent) {
        State.open(codec).write(folder);
      }
    }
  }

  void oweRetirement(FileRegion region) {
    owed.add(region);
  }

  @Override
  public void checkRetirements() {
    if (owed.isEmpty()) {
      return;
    }
    owed.removeIf(FileRegion::tryRetire);
    FileRegion left = owed.peek();
    if (left != null) {
      throw new CacheException(
          Log.about(
              cacheName,
              left
                  + " can be neither written nor deleted, so a restart could undo this change; mend the disk, or delete the file"));
    }
  }

  @Override
  public String where() {
    return "on disk";
  }

  @Override
  public boolean isFallible() {
    return true;
  }

  @Override
  public void close(List<Region> regions) {
    List<FileRegion> files = regions.stream().map(FileRegion.class::cast).toList();
    try {
      try {
        if (recovered && !erased) {
          seal(files);
        }
      } finally {
        files.forEach(FileRegion::closeFile);
        giveUp(folder, /* deletes= */ !persistent || erased);
      }
    } catch (IOException e) {
      Log.warn(cacheName, "closing its files in " + folder + " failed", e);
    }
  }

  private void seal(List<FileRegion> files) throws IOException {
    keepFolder();
    List<Long> kept = new ArrayList<>();
    for (FileRegion file : files) {
      if (file.keep() && !owed.contains(file)) {
        kept.add(file.number);
      }
    }
    State.closed(codec, kept).write(folder);
  }
}
