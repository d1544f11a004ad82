package dev.holdfast.tiers.disk;

import dev.holdfast.codec.Refusal;
import dev.holdfast.runtime.Log;
import dev.holdfast.tiers.records.Place;
import dev.holdfast.tiers.records.Regions;
import dev.holdfast.tiers.records.TierRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the folder that an earlier process has left: each record's head and key, but not its value.
 *
 * <p>Whatever it does not hand over, it destroys, since nobody would mark that dead when its key is
 * next written. If it cannot, the cache does not open.
 */
public final class Recovery {
  private static final int BUFFER = 1 << 16;

  /** Of what follows the last record, this much is read for signs of damage. */
  private static final long LONGEST_LOOK = 64 << 20;

  /** Takes the live records. */
  public interface Receiver {
    /** Takes a record without its value, and what gives its place once its key's code is known. */
    void restore(TierRecord record, IntFunction<Place> placeByCode);
  }

  private final String cacheName;
  private final Disk disk;
  private final Regions regions;
  private final Receiver receiver;

  /** The part of the file that was last read. */
  private final byte[] window = new byte[BUFFER];

  private long windowStart;
  private long windowEnd;

  Recovery(String cacheName, Disk disk, Regions regions, Receiver receiver) {
    this.cacheName = cacheName;
    this.disk = disk;
    this.regions = regions;
    this.receiver = receiver;
  }

  /** Returns the highest number that a file has had. */
  long run() throws IOException {
    State state = State.read(disk.folder);
    List<Path> found = PrivateFiles.list(disk.folder, Pattern.compile(FileRegion.NAME));
    boolean isSpoilt = State.isSpoilt(disk.folder);
    List<Path> trusted = trustedOf(found, state, isSpoilt);
    for (Path path : found) {
      if (!trusted.contains(path)) {
        Files.delete(path);
      }
    }
    State.open(disk.codec).write(disk.folder);
    if (isSpoilt) {
      Files.delete(disk.folder.resolve(State.SPOILT));
    }
    for (Path path : trusted) {
      recover(path);
    }
    disk.checkRetirements();
    return found.isEmpty() ? 0 : FileRegion.numberOf(found.get(found.size() - 1));
  }

  private List<Path> trustedOf(List<Path> found, @Nullable State state, boolean isSpoilt)
      throws IOException {
    String doubt = isSpoilt ? "it has run elsewhere without its files" : doubtOf(state);
    if (state == null || doubt != null) {
      if (!found.isEmpty()) {
        warn(doubt + ", so it starts empty in " + disk.folder);
      }
      return List.of();
    } else if (!state.isClosed()) {
      // A kill may have come while the last was being made.
      int last = found.size() - 1;
      return last >= 0 && Files.size(found.get(last)) <= FileRegion.HEADER
          ? found.subList(0, last)
          : found;
    }
    List<Path> listed =
        found.stream().filter(path -> state.regions().contains(FileRegion.numberOf(path))).toList();
    if (listed.size() < state.regions().size()) {
      warn("files are missing from " + disk.folder + ", and their entries are lost");
    }
    return listed;
  }

  private @Nullable String doubtOf(@Nullable State state) {
    if (state == null) {
      return "the files that vouch for its entries are damaged or missing";
    } else if (!state.isTrusted()) {
      return "it was not closed before the machine stopped, and may hold stale entries";
    }
    return state.codec() == disk.codec
        ? null
        : "its tier-codec has changed since its entries were written";
  }

  private void recover(Path path) throws IOException {
    FileRegion region;
    try {
      region = FileRegion.open(disk, path);
    } catch (Refusal e) {
      warn("the entries in " + path + " are lost, since " + e.getMessage());
      region = null;
    }
    if (region != null && regions.adopt(region)) {
      scan(region);
      return;
    } else if (region != null) {
      region.closeFile();
    }
    Files.delete(path);
  }

  private void scan(FileRegion region) throws IOException {
    long length = Math.min(region.capacity, region.length());
    long offset = region.padded(FileRegion.HEADER);
    windowEnd = 0;
    boolean whole;
    try {
      for (TierRecord record; (record = recordAt(region, offset, length)) != null; ) {
        hand(region, offset, record);
        offset += region.padded(record.size());
      }
      whole =
          region.length() == region.capacity
              && isBlank(region, offset, Math.min(length, offset + LONGEST_LOOK));
    } catch (IOException unreadable) {
      whole = false;
    }
    if (!whole) {
      warn(
          "%s is torn, cut or damaged after %d bytes, and the entries beyond are lost"
              .formatted(region, offset));
    }
    if (!whole || length - offset > LONGEST_LOOK) {
      // The next append must find zeros, or what lies beyond a gap could be taken for records
      // again.
      region.cut(offset);
    }
  }

  private void hand(FileRegion region, long offset, TierRecord record) {
    if (!record.outlivesItsProcess()) {
      regions.release(regions.account(region, offset, record, 0));
    } else {
      receiver.restore(record, code -> regions.account(region, offset, record, code));
    }
  }

  private @Nullable TierRecord recordAt(FileRegion region, long offset, long length)
      throws IOException {
    if (length - offset < TierRecord.HEAD) {
      return null;
    }
    TierRecord head = new TierRecord(read(region, offset, TierRecord.HEAD, length));
    if (!head.fitsIn(length - offset)) {
      return null;
    }
    TierRecord record = new TierRecord(read(region, offset, head.keyEnd(), length));
    return record.hasSoundKey() ? record : null;
  }

  private boolean isBlank(FileRegion region, long from, long length) throws IOException {
    byte[] zeros = new byte[BUFFER];
    for (long offset = from; offset < length; offset += BUFFER) {
      int count = (int) Math.min(BUFFER, length - offset);
      if (!Arrays.equals(read(region, offset, count, length), 0, count, zeros, 0, count)) {
        return false;
      }
    }
    return true;
  }

  private byte[] read(FileRegion region, long offset, int count, long length) throws IOException {
    if (count > BUFFER) {
      byte[] bytes = new byte[count];
      region.read(offset, bytes, 0, count);
      return bytes;
    } else if (offset < windowStart || offset + count > windowEnd) {
      // After a long value, the next is likely to be long too, and not worth reading.
      int wanted = windowEnd > 0 && offset > windowEnd ? Math.max(count, BUFFER / 64) : BUFFER;
      int filled = (int) Math.min(wanted, length - offset);
      windowEnd = 0;
      region.read(offset, window, 0, filled);
      windowStart = offset;
      windowEnd = offset + filled;
    }
    int start = (int) (offset - windowStart);
    return Arrays.copyOfRange(window, start, start + count);
  }

  private void warn(String message) {
    Log.warn(cacheName, message, null);
  }
}
