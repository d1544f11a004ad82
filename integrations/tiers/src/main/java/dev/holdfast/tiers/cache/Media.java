package dev.holdfast.tiers.cache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Codec;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.jcache.Parts;
import dev.holdfast.tiers.disk.Disk;
import dev.holdfast.tiers.disk.Recovery;
import dev.holdfast.tiers.memory.OffHeap;
import dev.holdfast.tiers.records.Regions;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The memory and the files of one cache. */
final class Media {
  private final @Nullable Disk disk;
  private final @Nullable Regions onDisk;
  private final @Nullable Regions offHeap;

  /** Takes both, or neither. */
  Media(Parts<?, ?> parts, @Nullable Codec codec) {
    HoldfastConfiguration<?, ?> given = parts.configuration;
    OffHeap memory = given.getOffHeap() == 0 ? null : new OffHeap(parts.name, given.getOffHeap());
    try {
      disk = given.getDisk() == 0 ? null : new Disk(parts, codec);
    } catch (RuntimeException | Error e) {
      if (memory != null) {
        memory.close(List.of());
      }
      throw e;
    }
    onDisk = disk == null ? null : new Regions(parts.name, disk, given.getDisk(), Long.MAX_VALUE);
    offHeap =
        memory == null
            ? null
            : new Regions(parts.name, memory, given.getOffHeap(), OffHeap.LARGEST_REGION);
  }

  /** Returns the regions that hold every entry. */
  Regions main() {
    return onDisk != null ? onDisk : requireNonNull(offHeap);
  }

  /** Returns those that hold copies, if any do. */
  @Nullable Regions front() {
    return onDisk != null ? offHeap : null;
  }

  void recover(Recovery.Receiver receiver) {
    if (disk != null) {
      disk.recover(main(), receiver);
    }
  }

  void erase() {
    if (disk != null) {
      disk.erase();
    }
  }

  long offHeapBytes() {
    return offHeap == null ? 0 : offHeap.used();
  }

  long diskBytes() {
    return onDisk == null ? 0 : onDisk.used();
  }

  /** For a cache that could not be made. */
  void close() {
    Stream.of(onDisk, offHeap).filter(Objects::nonNull).forEach(Regions::close);
  }
}
