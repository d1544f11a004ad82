package dev.holdfast.tiers.disk;

import dev.holdfast.codec.Refusal;
import dev.holdfast.tiers.records.Region;
import dev.holdfast.tiers.records.TierRecord;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A region in a file, which has its full length from the start so that a cut shows.
 *
 * <p>It is read and written by system calls. Mapping it would be faster, but a full disk or a
 * truncated file would then be an error thrown at some later, unrelated point of the caller's code.
 */
final class FileRegion extends Region {
  static final String NAME = "\\d{12}\\.region";
  static final int HEADER = 32;

  private static final int CHECKED = HEADER - Integer.BYTES;
  private static final List<Lane> LANES = List.of(Lane.FRESH, Lane.PACKED, Lane.PROTECTED);
  private static final byte RETIRED = -1;

  final long number;

  private final Disk disk;
  private final Path path;
  private final @Nullable Object fileKey;

  /** Guarded by this, like the position, which is -1 if it is not known. */
  private final RandomAccessFile file;

  private long position = -1;
  private volatile boolean retired;

  private FileRegion(
      Disk disk,
      long number,
      Path path,
      RandomAccessFile file,
      long capacity,
      Lane lane,
      boolean single)
      throws IOException {
    super(capacity, lane, single, HEADER);
    this.disk = disk;
    this.number = number;
    this.path = path;
    this.fileKey = PrivateFiles.keyOf(path);
    this.file = file;
  }

  static long numberOf(Path path) {
    return Long.parseLong(path.getFileName().toString().replace(".region", ""));
  }

  static FileRegion create(Disk disk, long number, long capacity, Lane lane, boolean single)
      throws IOException {
    Path path = disk.folder.resolve(String.format(Locale.ROOT, "%012d.region", number));
    FileRegion region =
        new FileRegion(disk, number, path, PrivateFiles.open(path), capacity, lane, single);
    try {
      region.writeHeader((byte) LANES.indexOf(lane));
      region.file.setLength(capacity);
      return region;
    } catch (IOException e) {
      region.retired = true; // It has no records.
      region.free();
      throw e;
    }
  }

  /**
   * Opens the file of an earlier process, or returns null if that has retired it.
   *
   * @throws Refusal if its header is damaged
   */
  static @Nullable FileRegion open(Disk disk, Path path) throws IOException {
    RandomAccessFile file = PrivateFiles.open(path);
    FileRegion region = null;
    try {
      ByteBuffer header = ByteBuffer.allocate(HEADER);
      if (file.length() >= HEADER) {
        file.readFully(header.array());
      }
      boolean sound =
          header.getInt(CHECKED) == TierRecord.crc(header.array(), 0, CHECKED)
              && header.getInt() == State.MAGIC
              && header.getInt() == State.VERSION;
      long capacity = header.getLong();
      byte lane = header.get();
      if (!sound || capacity < HEADER || lane < RETIRED || lane >= LANES.size()) {
        throw new Refusal("its header is damaged");
      } else if (lane != RETIRED) {
        region =
            new FileRegion(
                disk, numberOf(path), path, file, capacity, LANES.get(lane), header.get() != 0);
      }
      return region;
    } finally {
      if (region == null) {
        file.close();
      }
    }
  }

  private void writeHeader(byte lane) throws IOException {
    ByteBuffer header =
        ByteBuffer.allocate(HEADER)
            .putInt(State.MAGIC)
            .putInt(State.VERSION)
            .putLong(capacity)
            .put(lane)
            .put((byte) (single ? 1 : 0));
    header.putInt(CHECKED, TierRecord.crc(header.array(), 0, CHECKED));
    write(0, header.array(), HEADER);
  }

  @Override
  protected synchronized void read(long offset, byte[] into, int start, int length)
      throws IOException {
    seek(offset);
    file.readFully(into, start, length);
    position = offset + length;
  }

  @Override
  protected synchronized void write(long offset, byte[] from, int length) throws IOException {
    seek(offset);
    file.write(from, 0, length);
    position = offset + length;
  }

  private void seek(long offset) throws IOException {
    boolean there = position == offset;
    position = -1;
    if (!there) {
      file.seek(offset);
    }
  }

  synchronized long length() throws IOException {
    return file.length();
  }

  /** Leaves only zeros from the offset on. */
  synchronized void cut(long offset) throws IOException {
    position = -1;
    file.setLength(offset);
    file.setLength(capacity);
  }

  @Override
  protected boolean outlivesProcess() {
    return disk.persistent && !retired;
  }

  @Override
  protected void retire() {
    if (!tryRetire()) {
      disk.oweRetirement(this);
    }
  }

  /** Either way will do. Only the second works on a failing disk, and only the first on Windows. */
  synchronized boolean tryRetire() {
    if (outlivesProcess()) {
      try {
        writeHeader(RETIRED);
        retired = true;
      } catch (IOException e) {
        retired = isReplaced() || delete();
      }
    }
    return !outlivesProcess();
  }

  @Override
  protected void free() {
    retire();
    boolean isThere = !isReplaced();
    closeFile();
    if (isThere && delete()) {
      retired = true;
    }
  }

  /** Flushes and closes it; returns whether the next process can rely on it. */
  synchronized boolean keep() throws IOException {
    try (file) {
      if (outlivesProcess()) {
        file.getFD().sync();
      }
      return outlivesProcess();
    }
  }

  synchronized void closeFile() {
    try {
      file.close();
    } catch (IOException e) {
      disk.warning.log("closing " + path + " failed", e);
    }
  }

  /**
   * Returns whether its name has come to mean another process's file, in a directory that was made
   * anew.
   */
  private boolean isReplaced() {
    try {
      return fileKey != null
          && Files.isRegularFile(path)
          && !fileKey.equals(PrivateFiles.keyOf(path));
    } catch (IOException e) {
      return false;
    }
  }

  private boolean delete() {
    try {
      Files.deleteIfExists(path);
      return true;
    } catch (IOException e) {
      disk.warning.log("cannot delete " + path, e);
      return false;
    }
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
