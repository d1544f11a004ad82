package dev.holdfast.tiers.records;

import static java.util.Objects.requireNonNull;

import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.settings.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The regions of one medium, within its size. It appends, reads and marks records, and turns every
 * failure into a warning and the loss of some entries.
 *
 * <p>Its monitor guards the list and the heads, and is taken after an index's. Writers leave one
 * region's worth of the size unused, for the records that the {@link Reclaimer} moves.
 */
public final class Regions {
  private static final int PARTS = 64;
  private static final int PAGE = 4096;
  private static final int IDS = 1 << (Integer.SIZE - Region.OFFSET_BITS);

  /**
   * A record of more than this part of a region gets one of its own, or tails would go to waste.
   */
  private static final int LARGE_PART = 3;

  /** For a region's own header and a record's padding. */
  private static final int SLACK = 64;

  private static final int LARGEST_PART = 4;
  private static final int FEWEST_REGIONS = 4;
  private static final int OUTSIZED = 4;
  private static final long SETBACK = TimeUnit.MINUTES.toNanos(1);

  final Medium medium;
  final long regionSize;

  private final long size;
  private final RepeatedWarning warning;

  /** Read under an index's lock, which publishes whatever that index points to. */
  private final @Nullable Region[] byId = new Region[IDS];

  private final List<Region> byAge = new ArrayList<>();
  private final Map<Region.Lane, Region> heads = new EnumMap<>(Region.Lane.class);

  /** The size, or less for a while after the medium has refused a write. */
  private long limit;

  private long failedAt;
  private volatile long used;
  private volatile boolean needsReclaiming;

  public Regions(String cacheName, Medium medium, long size, long largestRegion) {
    this.medium = medium;
    this.size = size;
    this.limit = size;
    this.regionSize = Math.max(1, Math.min(size / PARTS, largestRegion) / PAGE) * PAGE;
    this.warning = new RepeatedWarning(cacheName);
  }

  public long used() {
    return used;
  }

  long largestRecord() {
    return Math.min(TierRecord.LARGEST, size / LARGEST_PART);
  }

  Region at(int address) {
    return requireNonNull(byId[address >>> Region.OFFSET_BITS]);
  }

  boolean needsReclaiming() {
    return needsReclaiming;
  }

  /** Returns what the reclaimer should do next, or null if there is no region to do it to. */
  synchronized @Nullable Drain nextDrain(boolean mustFree) {
    Drain ofOutsized = Drain.ofOutsized(byAge, limit - used - 2 * regionSize);
    if (ofOutsized != null) {
      return ofOutsized;
    }
    List<Region> full = new ArrayList<>(byAge);
    full.removeAll(heads.values());
    Drain drain = Drain.choose(full.isEmpty() ? byAge : full, limit, mustFree);
    if (drain != null) {
      heads.values().remove(drain.region);
    }
    return drain;
  }

  synchronized boolean hasRoomFor(int length) {
    return fits(heads.get(Region.Lane.FRESH), length) || mayCreate(capacityFor(length), regionSize);
  }

  /** Returns whether what an earlier process has left is within the size. */
  synchronized boolean isWithinSize() {
    return used + regionSize <= limit && byAge.stream().noneMatch(region -> region.outsized);
  }

  /**
   * Appends a record, and returns its place, or null if there is no room.
   *
   * @throws IOException if the medium has refused it, which has been logged
   */
  synchronized @Nullable Place append(TierRecord record, int code, Region.Lane lane, boolean moved)
      throws IOException {
    int length = record.size();
    Region region = heads.get(lane);
    try {
      if (!fits(region, length)) {
        region = open(length, lane, moved);
      }
      if (region == null) {
        return null;
      }
      // With its padding, the next one follows on without a seek.
      region.write(
          region.end, record.bytes, (int) Math.min(record.bytes.length, region.padded(length)));
      return account(region, region.end, record, code);
    } catch (IOException e) {
      if (region != null) {
        if (region.outlivesProcess() && fits(region, length)) {
          disown(region, record);
        }
        heads.values().remove(region);
        region.end = region.capacity;
      }
      fallBack(e);
      throw e;
    }
  }

  /** A record whose write failed may be whole all the same, as when it ends in zeros. */
  private void disown(Region region, TierRecord record) {
    byte[] head = new byte[TierRecord.HEAD];
    try {
      region.read(region.end, head, 0, head.length);
      if (!Arrays.equals(head, new byte[head.length])) {
        mark(region.addressOf(region.end), TierRecord.DEAD, record.keyCheck());
      }
    } catch (IOException e) {
      lose(region, e);
    }
  }

  private @Nullable Region open(int length, Region.Lane lane, boolean moved) throws IOException {
    long capacity = capacityFor(length);
    if (!mayCreate(capacity, moved ? 0 : regionSize)) {
      return moved
          ? heads.values().stream().filter(head -> fits(head, length)).findAny().orElse(null)
          : null;
    }
    Region region = medium.create(capacity, lane, isLarge(length));
    add(region);
    return region;
  }

  private boolean fits(@Nullable Region head, int length) {
    return head != null && head.end + head.padded(length) <= head.capacity;
  }

  private boolean isLarge(int length) {
    return length > regionSize / LARGE_PART;
  }

  private long capacityFor(int length) {
    return isLarge(length)
        ? (((long) length + SLACK + length / PAGE - 1) | (PAGE - 1)) + 1
        : regionSize;
  }

  private boolean mayCreate(long capacity, long reserve) {
    if (limit < size && System.nanoTime() - failedAt > SETBACK) {
      limit = size;
    }
    return used + capacity + reserve <= limit && byAge.size() + (reserve == 0 ? 1 : 2) < IDS;
  }

  /** Carries on in less room, so that new entries take the place of old ones. */
  private void fallBack(IOException cause) {
    limit = Math.min(size, Math.max(FEWEST_REGIONS * regionSize, used - regionSize));
    failedAt = System.nanoTime();
    review();
    warning.log(
        "an entry could not be written %s, and counts as evicted. For a minute the tier keeps to %s; make room, or give it a smaller size"
            .formatted(medium.where(), Bytes.textOf(limit)),
        cause);
  }

  private synchronized void add(Region region) {
    region.id = Arrays.asList(byId).subList(1, IDS).indexOf(null) + 1;
    byId[region.id] = region;
    byAge.add(region);
    if (!region.single && region.capacity == regionSize) {
      heads.put(region.lane, region);
    }
    setUsed(used + region.room());
  }

  /** Takes over a region of an earlier process, unless there are too many. Its records follow. */
  public synchronized boolean adopt(Region region) {
    if (byAge.size() + 1 >= IDS) {
      return false;
    }
    region.outsized = !region.single && region.capacity > OUTSIZED * regionSize;
    add(region);
    return true;
  }

  /** Counts a record that is in the region as live, and returns its place. */
  public synchronized Place account(Region region, long offset, TierRecord record, int code) {
    long padded = region.padded(record.size());
    region.end = offset + padded;
    region.records++;
    region.live.addAndGet(padded);
    return placeOf(region, region.addressOf(offset), record, code);
  }

  static Place placeOf(Region region, int address, TierRecord record, int code) {
    return new Place(code, region, address, record.size(), record.keyCheck(), record.limit());
  }

  /** Returns the record at an address, or null if it has been lost or is damaged. */
  @Nullable TierRecord read(int address, int code, boolean withValue) {
    Region region = at(address);
    if (region.lost) {
      return null;
    }
    try {
      TierRecord record = region.readRecord(region.offsetOf(address), withValue);
      if (medium.isFallible() && (!record.hasSoundKey() || record.isDead())) {
        throw new IOException("a record's checksum is wrong");
      }
      record.place = placeOf(region, address, record, code);
      if (withValue && medium.isFallible() && !record.hasSoundValue()) {
        warning.log("an entry in " + region + " is damaged, and has been dropped", null);
        kill(record.place);
        return null;
      }
      return record;
    } catch (IOException e) {
      lose(region, e);
      return null;
    }
  }

  /**
   * Notes that the index no longer points to a record, and keeps the next process from finding it.
   */
  public void kill(Place place) {
    release(place);
    if (place.region().outlivesProcess()) {
      mark(place.address(), TierRecord.DEAD, place.keyCheck());
    }
  }

  /** Counts a record as garbage. */
  public void release(Place place) {
    place.region().live.addAndGet(-place.region().padded(place.size()));
  }

  void mark(int address, long deadline, int keyCheck) {
    Region region = at(address);
    byte[] mark = TierRecord.mark(deadline, keyCheck);
    try {
      region.write(region.offsetOf(address), mark, mark.length);
    } catch (IOException e) {
      lose(region, e);
    }
  }

  /** What cannot be read or marked now might be read later, when it is stale. So all of it goes. */
  private synchronized void lose(Region region, IOException cause) {
    if (!region.lost) {
      giveUp(region);
      warning.log(
          region + " is damaged or cannot be used, so its entries have been dropped", cause);
    }
  }

  /** Call it before a write, lest that go to a file which has been deleted. */
  void checkMedium() {
    if (medium.hasLostAll()) {
      synchronized (this) {
        byAge.forEach(this::giveUp);
      }
    }
  }

  private void giveUp(Region region) {
    region.retire();
    region.lost = true;
    heads.values().remove(region);
    review();
  }

  /** Gives a region that was drained in vain the protection and the age of a new one. */
  synchronized void spare(Region region) {
    region.lane = Region.Lane.PROTECTED;
    byAge.remove(region);
    byAge.add(region);
  }

  /** Frees a region that no index points into. */
  synchronized void free(Region region) {
    byId[region.id] = null;
    byAge.remove(region);
    heads.values().remove(region);
    region.free();
    setUsed(used - region.room());
  }

  synchronized void freeAll() {
    List.copyOf(byAge).forEach(this::free);
  }

  public synchronized void close() {
    List<Region> left = List.copyOf(byAge);
    byAge.clear();
    heads.clear();
    setUsed(0);
    medium.close(left);
  }

  private void setUsed(long bytes) {
    used = bytes;
    review();
  }

  private void review() {
    needsReclaiming =
        !mayCreate(regionSize, regionSize) || byAge.stream().anyMatch(region -> region.lost);
  }
}
