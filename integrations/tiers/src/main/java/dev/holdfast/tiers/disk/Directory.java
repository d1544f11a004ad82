package dev.holdfast.tiers.disk;

import static java.util.Objects.requireNonNull;

import dev.holdfast.codec.Digests;
import dev.holdfast.codec.Refusal;
import dev.holdfast.runtime.Log;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Locale;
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
      Pattern.compile(FileRegion.NAME + "|" + String.join("|", State.FILES));
  private static final int LONGEST_READABLE_NAME = 48;
  private static final Map<Path, Directory> OPEN = new HashMap<>();

  private final Path path;
  private final Set<Path> folders = new HashSet<>();
  private @Nullable RandomAccessFile lock;

  /**
   * Tells the locked file from a later one of its name. Null where an open file cannot be deleted.
   */
  private @Nullable Object lockKey;

  private Directory(Path path) {
    this.path = path;
  }

  static boolean has(Path root, String namespace, String cacheName) {
    return Files.isDirectory(
        root.resolve(nameFor(namespace, cacheName)), LinkOption.NOFOLLOW_LINKS);
  }

  /** Returns a cache's folder, which is the caller's until it gives it back. */
  static synchronized Path take(Path root, String namespace, String cacheName, boolean persistent)
      throws IOException {
    PrivateFiles.makeFolders(root);
    Path real = root.toRealPath();
    Directory directory = OPEN.containsKey(real) ? OPEN.get(real) : hold(real);
    OPEN.put(real, directory);
    try {
      return directory.folderOf(nameFor(namespace, cacheName), cacheName, persistent);
    } finally {
      directory.closeIfUnused();
    }
  }

  static synchronized void giveBack(Path folder) throws IOException {
    Directory directory = requireNonNull(OPEN.get(folder.getParent()));
    directory.folders.remove(folder);
    directory.closeIfUnused();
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
    lockKey = keyOfLock();
  }

  private @Nullable Object keyOfLock() throws IOException {
    Path file = path.resolve(LOCK);
    return Files.exists(file)
        ? Files.readAttributes(file, BasicFileAttributes.class).fileKey()
        : null;
  }

  /** Another process may have used the folders while no lock kept it out. */
  private void holdAgainIfLost() throws IOException {
    if (lockKey != null && !lockKey.equals(keyOfLock())) {
      lockKey = LOCK; // Which no file has, should that fail.
      PrivateFiles.makeFolders(path);
      lock();
      for (Path folder : folders) {
        delete(folder);
      }
    }
  }

  /** Makes a folder again, and returns true, if it has been deleted since it was taken. */
  static synchronized boolean remake(Path folder) throws IOException {
    Directory directory = requireNonNull(OPEN.get(folder.getParent()));
    directory.holdAgainIfLost();
    boolean isGone = !Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS);
    if (isGone) {
      PrivateFiles.ownFolder(folder, directory.path.resolve(LOCK));
    }
    return isGone;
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

  /** A part that people can read, and a digest that tells all names apart on any file system. */
  private static String nameFor(String namespace, String cacheName) {
    String readable = cacheName.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_-]", "_");
    String whole = namespace + " " + cacheName; // No URI has a space.
    ByteBuffer chars = ByteBuffer.allocate(Character.BYTES * whole.length());
    chars.asCharBuffer().put(whole);
    return readable.substring(Math.max(0, readable.length() - LONGEST_READABLE_NAME))
        + "-"
        + HexFormat.of().formatHex(Digests.sha256(chars.array()), 0, 16);
  }

  /** Deletes a cache's own files, and its folder if it has no others. It follows no link. */
  static void delete(Path folder) throws IOException {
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
