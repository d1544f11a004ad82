package dev.holdfast.tiers.disk;

import dev.holdfast.codec.Refusal;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.tiers.records.Medium;
import dev.holdfast.tiers.records.Region;
import dev.holdfast.tiers.records.Regions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.cache.CacheException;

/** One cache's folder of regions. */
public final class Disk implements Medium {
  final Path folder;
  final boolean persistent;
  final RepeatedWarning warning;

  private final String cacheName;

  /** Regions whose records are no longer kept up to date, and that could not be retired. */
  private final Queue<FileRegion> owed = new ConcurrentLinkedQueue<>();

  private long nextNumber = 1;

  /** Whether the files are this process's to vouch for, or to delete. */
  private volatile boolean recovered;

  private volatile boolean erased;

  /** Takes the cache's folder in the directory, or throws. */
  public Disk(Path directory, String namespace, String cacheName, boolean persistent) {
    this.cacheName = cacheName;
    this.persistent = persistent;
    this.warning = new RepeatedWarning(cacheName);
    try {
      this.folder = Directory.take(directory, namespace, cacheName, persistent);
    } catch (IOException | UncheckedIOException e) {
      throw failure(directory, e);
    }
  }

  private CacheException failure(Path directory, Exception cause) {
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
        throw failure(folder, e);
      }
    }
  }

  /** Has closing delete the folder. */
  public void erase() {
    erased = true;
  }

  @Override
  public Region create(long capacity, Region.Lane lane) throws IOException {
    return FileRegion.create(this, nextNumber++, capacity, lane);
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
        try {
          if (!persistent || erased) {
            Directory.delete(folder);
          }
        } finally {
          Directory.giveBack(folder);
        }
      }
    } catch (IOException e) {
      Log.warn(cacheName, "closing its files in " + folder + " failed", e);
    }
  }

  private void seal(List<FileRegion> files) throws IOException {
    List<Long> kept = new ArrayList<>();
    for (FileRegion file : files) {
      if (file.keep() && !owed.contains(file)) {
        kept.add(file.number);
      }
    }
    State.closed(kept).write(folder);
  }
}
