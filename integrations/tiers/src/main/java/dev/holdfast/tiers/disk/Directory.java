package dev.holdfast.tiers.disk;

import static java.util.Objects.requireNonNull;

import dev.holdfast.codec.Refusal;
import dev.holdfast.runtime.Log;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A manager's directory, which one process holds for as long as it has a disk tier open in it. All
 * here is guarded by the class.
 */
final class Directory {
  private static final String LOCK = "holdfast.lock";

  /**
   * Closing any descriptor of a file ends the process's lock on it, so a copy of this class in
   * another class loader must not even open it. System properties are all that the two share.
   */
  private static final String HELD = "dev.holdfast.tiers.held:";

  private static final Pattern TEMPORARY = Pattern.compile("[a-z0-9_-]*-[0-9a-f]{32}\\.\\d+\\.tmp");
  private static final Pattern OURS =
      Pattern.compile(FileRegion.NAME + "|" + State.SPOILT + "|" + String.join("|", State.FILES));

  private static final Map<Path, Directory> OPEN = new HashMap<>();

  private final Path path;
  private final Set<Path> folders = new HashSet<>();
  private @Nullable RandomAccessFile lock;

  /** See {@link PrivateFiles#keyOf}. */
  private @Nullable Object lockKey;

  /** Whether another process has had the lock since, and the folders have yet to be emptied. */
  private boolean wasEntered;

  private Directory(Path path) {
    this.path = path;
  }

  /** Returns a cache's folder, which is the caller's until it gives it back. */
  static synchronized Path take(Path root, String name, String cacheName, boolean persistent)
      throws IOException {
    PrivateFiles.makeFolders(root);
    Path real = root.toRealPath();
    Directory directory = OPEN.containsKey(real) ? OPEN.get(real) : hold(real);
    OPEN.put(real, directory);
    try {
      return directory.folderOf(name, cacheName, persistent);
    } finally {
      directory.closeIfUnused();
    }
  }

  static synchronized void giveBack(Path folder, boolean deletes) throws IOException {
    Directory directory = holderOf(folder);
    try {
      if (deletes && Files.exists(folder)) {
        directory.holdAgainIfLost();
        delete(folder);
      }
    } finally {
      directory.folders.remove(folder);
      directory.closeIfUnused();
    }
  }

  static synchronized Path takeEither(Path root, String name, String cacheName) throws IOException {
    return take(root, name, cacheName, /* persistent= */ !isTaken(root.resolve(name)));
  }

  /** Returns whether a manager in this process has the folder. */
  static synchronized boolean isTaken(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return false;
    }
    Path realFolder = folder.toRealPath();
    Directory directory = OPEN.get(realFolder.getParent());
    return directory != null && directory.folders.contains(realFolder);
  }

  private static Directory holderOf(Path folder) {
    return requireNonNull(OPEN.get(folder.getParent()));
  }

  private static Directory hold(Path path) throws IOException {
    if (System.getProperties().putIfAbsent(HELD + path, "true") != null) {
      throw new Refusal(
          "another application in this JVM holds it; give each its own holdfast.manager.directory");
    }
    Directory directory = new Directory(path);
    try {
      directory.lock();
      for (Path abandoned : PrivateFiles.list(path, TEMPORARY)) {
        delete(abandoned);
      }
      return directory;
    } catch (IOException | RuntimeException e) {
      directory.closeIfUnused();
      throw e;
    }
  }

  @SuppressWarnings("try") // Closing a file ends the lock on it.
  private void lock() throws IOException {
    try (RandomAccessFile former = lock) {
      lock = PrivateFiles.open(path.resolve(LOCK));
    }
    if (lock.getChannel().tryLock() == null) {
      throw new Refusal(
          "another process holds it; stop that one, or give each its own holdfast.manager.directory");
    }
    lockKey = PrivateFiles.keyOf(path.resolve(LOCK));
  }

  /** Locks anew if the lock file has been deleted. One that is not ours shows that others came. */
  private void holdAgainIfLost() throws IOException {
    Object found = PrivateFiles.keyOf(path.resolve(LOCK));
    if (lockKey == null || lockKey.equals(found)) {
      return;
    }
    wasEntered |= found != null;
    lockKey = LOCK; // Which no file has, should the rest fail.
    PrivateFiles.makeFolders(path);
    lock();
    for (Path folder : wasEntered ? folders : Set.<Path>of()) {
      delete(folder);
    }
    wasEntered = false;
  }

  /**
   * Sees to it that a folder which has been taken is there and is still the caller's, or throws.
   */
  static synchronized void keep(Path folder) throws IOException {
    Directory directory = holderOf(folder);
    directory.holdAgainIfLost();
    if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      PrivateFiles.ownFolder(folder, directory.path.resolve(LOCK));
    }
  }

  private Path folderOf(String name, String cacheName, boolean persistent) throws IOException {
    holdAgainIfLost();
    Path lasting = path.resolve(name);
    Path folder = lasting;
    if (persistent && folders.contains(lasting)) {
      throw new Refusal(
          "another manager has that cache open in it; close that one, or give each its own holdfast.manager.directory");
    } else if (!persistent) {
      if (!folders.contains(lasting) && Files.exists(lasting)) {
        Log.warn(
            cacheName,
            "it is not persistent now, so what it left in "
                + lasting
                + " would grow stale, and is deleted",
            null);
        delete(lasting);
      }
      for (int number = 1;
          folder.equals(lasting) || Files.exists(folder) || folders.contains(folder);
          number++) {
        folder = path.resolve(name + "." + number + ".tmp");
      }
    }
    PrivateFiles.ownFolder(folder, path.resolve(LOCK));
    folders.add(folder);
    return folder;
  }

  /** Deletes a cache's own files, and its folder if it has no others. It follows no link. */
  private static void delete(Path folder) throws IOException {
    if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      for (Path file : PrivateFiles.list(folder, OURS)) {
        Files.delete(file);
      }
      try {
        Files.delete(folder);
      } catch (DirectoryNotEmptyException e) {
        // The rest is somebody else's.
      }
    }
  }

  private void closeIfUnused() throws IOException {
    if (folders.isEmpty()) {
      OPEN.remove(path);
      try {
        if (lock != null) {
          lock.close();
        }
      } finally {
        System.clearProperty(HELD + path);
      }
    }
  }
}
