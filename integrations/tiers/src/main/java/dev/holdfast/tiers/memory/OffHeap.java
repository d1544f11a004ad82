package dev.holdfast.tiers.memory;

import dev.holdfast.tiers.records.Medium;
import dev.holdfast.tiers.records.Region;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Regions in memory outside the heap, which is taken as it is needed. Its caller holds a lock. */
public final class OffHeap implements Medium {
  public static final long LARGEST_REGION = Integer.MAX_VALUE;

  private final long size;

  /** The last region's memory, which a full tier wants back at once. It was within the size. */
  private @Nullable Block spare;

  /** Throws if the JVM would not give that much. */
  public OffHeap(String cacheName, long size) {
    DirectLimit.promise(cacheName, size);
    this.size = size;
  }

  @Override
  public Region create(long capacity, Region.Lane lane, boolean single) throws IOException {
    Block block = spare;
    if (block != null && block.buffer().capacity() == capacity) {
      spare = null;
    } else {
      keep(null);
      block = Block.allocate((int) capacity);
    }
    return new InMemory(block, lane, single);
  }

  private void keep(@Nullable Block block) {
    Block old = spare;
    spare = block;
    if (old != null) {
      old.free();
    }
  }

  @Override
  public String where() {
    return "off the heap";
  }

  @Override
  public boolean isFallible() {
    return false;
  }

  @Override
  public void close(List<Region> regions) {
    regions.forEach(region -> ((InMemory) region).free());
    keep(null);
    DirectLimit.release(size);
  }

  private final class InMemory extends Region {
    private final Block block;

    InMemory(Block block, Lane lane, boolean single) {
      super(block.buffer().capacity(), lane, single, 0);
      this.block = block;
    }

    @Override
    protected void read(long offset, byte[] into, int start, int length) {
      block.buffer().get((int) offset, into, start, length);
    }

    @Override
    protected void write(long offset, byte[] from, int length) {
      block.buffer().put((int) offset, from, 0, length);
    }

    @Override
    protected void free() {
      keep(block);
    }
  }
}
