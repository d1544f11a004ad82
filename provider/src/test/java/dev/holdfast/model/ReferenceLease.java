package dev.holdfast.model;

import dev.holdfast.Lease;
import dev.holdfast.model.Contents.Item;
import java.time.Duration;

/** A lease on an entry of the reference cache. */
final class ReferenceLease implements Lease<String, Value> {
  private final ReferenceCache cache;
  private final Contents contents;
  private final Item item;

  private ReferenceLease(ReferenceCache cache, Item item) {
    this.cache = cache;
    this.contents = cache.contents;
    this.item = item;
    item.stored.leases++;
    contents.openLeases++;
  }

  static Lease<String, Value> on(ReferenceCache cache, Item item) {
    return item == null ? null : new ReferenceLease(cache, item);
  }

  @Override
  public String key() {
    return item.stored.key;
  }

  @Override
  public Value value() {
    return contents.valueOf(item);
  }

  @Override
  public Duration timeToLive() {
    long left = item.deadline == Contents.NEVER ? Contents.NEVER : item.deadline - contents.now;
    return Duration.ofNanos(left == 0 ? -1 : left);
  }

  @Override
  public boolean isExpired() {
    return item.deadline <= contents.now;
  }

  @Override
  public boolean remove() {
    return contents.live.get(key()) == item && cache.remove(key());
  }

  @Override
  public void close() {
    item.stored.leases--;
    contents.openLeases--;
  }
}
