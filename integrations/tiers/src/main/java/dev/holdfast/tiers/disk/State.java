package dev.holdfast.tiers.disk;

import dev.holdfast.codec.Refusal;
import dev.holdfast.tiers.records.TierRecord;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether a folder's files can be trusted. Writes go no further than the system's buffers, which a
 * killed process leaves whole and a crashed machine does not. So the files count if they were
 * flushed and closed, or if the machine has run ever since they were opened.
 *
 * @param codec the digest of the name of the codec's class
 * @param boot the run of the machine in which the folder was opened, or nothing once it is closed
 * @param regions the numbers of the files that it was closed with
 */
record State(long codec, String boot, List<Long> regions) {
  /** Two copies, so that damage to one costs nothing. */
  static final List<String> FILES = List.of("state", "state.copy");

  /** An empty file that anybody may add, to say that the entries are behind. */
  static final String SPOILT = "stale";

  static final int MAGIC = 0x48665469; // "HfTi"
  static final int VERSION = 1;

  private static final int LONGEST = 4096;

  static State open(long codec) {
    return new State(codec, Boot.current(), List.of());
  }

  static State closed(long codec, List<Long> regions) {
    return new State(codec, "", regions);
  }

  boolean isClosed() {
    return boot.isEmpty();
  }

  boolean isTrusted() {
    return isClosed() || Boot.areSame(boot, Boot.current());
  }

  static void spoil(Path folder) throws IOException {
    PrivateFiles.open(folder.resolve(SPOILT)).close();
  }

  static boolean isSpoilt(Path folder) {
    return Files.exists(folder.resolve(SPOILT));
  }

  static boolean isIn(Path folder) {
    return FILES.stream().map(folder::resolve).anyMatch(Files::exists);
  }

  /** Returns null if no copy is whole. */
  static @Nullable State read(Path folder) throws IOException {
    for (String name : FILES) {
      try (RandomAccessFile file = PrivateFiles.open(folder.resolve(name))) {
        byte[] bytes = new byte[(int) Math.min(LONGEST, file.length())];
        file.readFully(bytes);
        State state = parse(bytes);
        if (state != null) {
          return state;
        }
      }
    }
    return null;
  }

  /** Every version begins with the magic number and its own, and ends with a checksum. */
  static @Nullable State parse(byte[] bytes) throws Refusal {
    int end = bytes.length - Integer.BYTES;
    if (end < 0 || ByteBuffer.wrap(bytes).getInt(end) != TierRecord.crc(bytes, 0, end)) {
      return null;
    }
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes, 0, end))) {
      if (in.readInt() != MAGIC) {
        return null;
      }
      int version = in.readInt();
      if (version != VERSION) {
        throw new Refusal(
            "its files there are in format %d, and this release reads format %d; use the release that wrote them, or delete them"
                .formatted(version, VERSION));
      }
      long codec = in.readLong();
      String boot = in.readUTF();
      List<Long> regions = new ArrayList<>();
      while (in.available() > 0) {
        regions.add(in.readLong());
      }
      return new State(codec, boot, regions);
    } catch (Refusal e) {
      throw e;
    } catch (IOException damaged) {
      return null;
    }
  }

  /** Returns once it is on the disk itself. It overwrites in place, so it needs no free room. */
  void write(Path folder) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeInt(MAGIC);
    out.writeInt(VERSION);
    out.writeLong(codec);
    out.writeUTF(boot);
    for (long number : regions) {
      out.writeLong(number);
    }
    out.writeInt(TierRecord.crc(bytes.toByteArray(), 0, bytes.size()));
    for (String name : FILES) {
      try (RandomAccessFile file = PrivateFiles.open(folder.resolve(name))) {
        file.write(bytes.toByteArray());
        file.setLength(bytes.size());
        file.getFD().sync();
      }
    }
  }
}
