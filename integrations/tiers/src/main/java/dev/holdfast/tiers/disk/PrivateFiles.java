package dev.holdfast.tiers.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes files and folders that only their owner can use, where the file system has such modes. */
final class PrivateFiles {
  private static final Set<PosixFilePermission> FOLDER =
      PosixFilePermissions.fromString("rwx------");
  private static final Set<PosixFilePermission> FILE = PosixFilePermissions.fromString("rw-------");

  private PrivateFiles() {}

  /** Makes the folder and those above it, and leaves those that exist as they are. */
  static void makeFolders(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder, mode(folder, FOLDER));
    }
  }

  /** Makes a folder, or checks that the one which is there has the owner of another file. */
  static void ownFolder(Path folder, Path ours) throws IOException {
    if (!Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      Files.createDirectory(folder, mode(folder, FOLDER));
    } else if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      throw new IOException(folder + " is a file or a link, and not a folder");
    } else if (isPosix(folder)) {
      if (!Files.getOwner(folder).equals(Files.getOwner(ours))) {
        throw new IOException(folder + " belongs to another user");
      }
      Files.setPosixFilePermissions(folder, FOLDER);
    }
  }

  /**
   * Opens a file, and first makes it if it is not there. No interrupt can close it, as one would a
   * channel.
   */
  static RandomAccessFile open(Path file) throws IOException {
    if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      try {
        Files.createFile(file, mode(file, FILE));
      } catch (FileAlreadyExistsException e) {
        // Another process has been quicker.
      }
    }
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new IOException(file + " is a folder or a link, and not a file");
    }
    return new RandomAccessFile(file.toFile(), "rw");
  }

  /**
   * Returns what tells an open file from a later one of its name. It is null if there is no such
   * file, and on systems where an open one cannot be deleted.
   */
  static @Nullable Object keyOf(Path file) throws IOException {
    return Files.exists(file)
        ? Files.readAttributes(file, BasicFileAttributes.class).fileKey()
        : null;
  }

  static List<Path> list(Path folder, Pattern names) throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      return all.filter(path -> names.matcher(path.getFileName().toString()).matches())
          .sorted()
          .toList();
    }
  }

  private static FileAttribute<?>[] mode(Path path, Set<PosixFilePermission> permissions) {
    return isPosix(path)
        ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(permissions)}
        : new FileAttribute<?>[0];
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
