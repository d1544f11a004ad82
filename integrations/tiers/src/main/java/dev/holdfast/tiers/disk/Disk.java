package dev.holdfast.tiers.disk;

import dev.holdfast.Codec;
import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Refusal;
import dev.holdfast.jcache.Parts;
import dev.holdfast.runtime.Log;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.settings.Bytes;
import dev.holdfast.tiers.records.Medium;
import dev.holdfast.tiers.records.Region;
import dev.holdfast.tiers.records.Regions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** One cache's folder of regions. */
public final class Disk implements Medium {
  /** Less than another process takes to start and write. */
  private static final long BETWEEN_LOOKS = TimeUnit.MILLISECONDS.toNanos(20);

  final Path folder;
  final boolean persistent;
  final long codec;
  final RepeatedWarning warning;

  private final String cacheName;
  private final Lodging lodging;

  /** Regions whose records are no longer kept up to date, and that could not be retired. */
  private final Queue<FileRegion> owed = new ConcurrentLinkedQueue<>();

  private long nextNumber = 1;
  private volatile long nextLook = System.nanoTime();

  /** Set until the regions have heard of it. Guarded by this. */
  private boolean filesAreGone;

  /** Whether the files are this process's to vouch for, or to delete. */
  private volatile boolean recovered;

  private volatile boolean erased;

  /** Takes the cache's folder in the manager's directory, or throws. */
  public Disk(Parts<?, ?> parts, @Nullable Codec codec) {
    this.cacheName = parts.name;
    this.lodging = new Lodging(parts.directory, parts.manager.getURI(), cacheName);
    this.codec = Digests.shortOf(codec == null ? "" : codec.getClass().getName());
    this.warning = new RepeatedWarning(cacheName);
    boolean wanted = parts.configuration.isPersistent();
    try {
      this.folder =
          wanted && !parts.requiresPersistence ? lodging.takeEither() : lodging.take(wanted);
    } catch (IOException | UncheckedIOException e) {
      throw lodging.failure(parts.directory, e);
    }
    this.persistent = lodging.isLasting(folder);
    if (wanted && !persistent) {
      parts.configuration.setPersistent(false);
      Log.warn(
          cacheName,
          "another manager in this process has its files open, so it is not persistent here",
          null);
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

  /** Hands the regions what an earlier process has left, if the tier is persistent. */
  public void recover(Regions regions, Recovery.Receiver receiver) {
    if (persistent) {
      try {
        nextNumber = new Recovery(cacheName, this, regions, receiver).run() + 1;
        lodging.spoilIfAbandoned(folder);
        recovered = true;
      } catch (IOException | UncheckedIOException e) {
        throw lodging.failure(folder, e);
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

  @Override
  public boolean hasLostAll() {
    return recovered && System.nanoTime() - nextLook >= 0 && look();
  }

  private synchronized boolean look() {
    if (!recovered) {
      return false;
    }
    try {
      keepFolder();
    } catch (IOException e) {
      warning.log("it has lost " + folder + ", and stores nothing until it has that back", e);
    }
    nextLook = System.nanoTime() + BETWEEN_LOOKS;
    boolean lost = filesAreGone;
    filesAreGone = false;
    return lost;
  }

  /**
   * Makes the folder again if it has been deleted, or throws if it has become another process's.
   */
  private synchronized void keepFolder() throws IOException {
    try {
      Directory.keep(folder);
    } catch (Refusal taken) {
      filesAreGone = true;
      if (persistent && Files.isDirectory(folder)) {
        State.spoil(folder); // That process will not hear of this one's writes.
      }
      throw taken;
    }
    if (persistent && !State.isIn(folder)) {
      filesAreGone = true;
      nextLook = System.nanoTime();
      warning.log(
          folder + " has been deleted or used by another process, so it is made again, empty",
          null);
      State.open(codec).write(folder);
      lodging.spoilIfAbandoned(folder);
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
  public synchronized void close(List<Region> regions) {
    List<FileRegion> files = regions.stream().map(FileRegion.class::cast).toList();
    try {
      try {
        if (recovered && !erased) {
          seal(files);
        }
      } finally {
        recovered = false;
        files.forEach(FileRegion::closeFile);
        Directory.giveBack(folder, /* deletes= */ !persistent || erased);
      }
    } catch (IOException e) {
      Log.warn(cacheName, "closing its files in " + folder + " failed", e);
    }
  }

  private void seal(List<FileRegion> files) throws IOException {
    keepFolder();
    List<Long> kept = new ArrayList<>();
    for (FileRegion file : files) {
      if (file.keep() && !owed.contains(file) && !filesAreGone) {
        kept.add(file.number);
      }
    }
    State.closed(codec, kept).write(folder);
  }
}
