package dev.holdfast.model;

import dev.holdfast.EntryOptions;
import dev.holdfast.RemovalCause;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;

/**
 * What the reference cache holds, and what follows when that changes: events, releases, counts.
 *
 * <p>An entry expires here the moment it is due. The real cache may reclaim it later, so it stays
 * {@link #overdue} until it has; within its grace period it stands in for a failed load. Nothing is
 * evicted unless {@link #evict} says so.
 */
final class Contents {
  static final long NEVER = Long.MAX_VALUE;

  final Map<String, Item> live = new TreeMap<>();
  final Map<String, Item> overdue = new HashMap<>();

  /** Keys with a reservation that no write has overtaken. */
  final Set<String> reserved = new HashSet<>();

  long now;
  long maxSize;
  boolean listening;

  /** The most that the real cache can have weighed since this was last set. */
  long peakWeight;

  long hits;
  long misses;
  long puts;
  long removals;
  long evictions;
  long expirations;
  long loads;
  long loadFailures;
  long openLeases;

  private final Setup setup;
  private final UserCode user;
  private final ExpiryPolicy policy;
  private final Set<Stored> unreleased = new HashSet<>();

  /** A stored value. A key's entries share one for as long as the instance is held or leased. */
  static final class Stored {
    final String key;
    final Value value;
    int leases;
    RemovalCause cause;

    Stored(String key, Value value) {
      this.key = key;
      this.value = value;
    }
  }

  /** An entry. */
  static final class Item {
    final Stored stored;
    long weight;
    long deadline = NEVER;
    long latestDeadline = NEVER;
    boolean hasOwnTtl;
    long refreshAt = NEVER;

    Item(Stored stored) {
      this.stored = stored;
    }
  }

  Contents(Setup setup, UserCode user) {
    this.setup = setup;
    this.user = user;
    this.policy = setup.expiry().policy(user);
    this.maxSize = setup.eviction().maxSize();
  }

  Value copy(Value value) {
    return value == null || !setup.byValue() ? value : value.copy();
  }

  Value valueOf(Item item) {
    return item == null ? null : copy(item.stored.value);
  }

  /** Looks a key up, and counts a hit or a miss. */
  Item find(String key) {
    Item item = live.get(key);
    count(item);
    return item;
  }

  void count(Item found) {
    hits += found == null ? 0 : 1;
    misses += found == null ? 1 : 0;
  }

  /** Like {@link #find}, and the entry is accessed. */
  Item read(String key) {
    Item item = find(key);
    if (item != null) {
      access(item);
    }
    return item;
  }

  void access(Item item) {
    Duration ttl = policy.getExpiryForAccess();
    if (ttl != null && !item.hasOwnTtl) {
      item.deadline = Math.min(item.latestDeadline, after(ttl));
    }
  }

  /** Stores the cache's own copy of a value, and returns its entry, which may have left again. */
  @SuppressWarnings("ReferenceEquality") // The same instance again is not released.
  Item store(String key, Value value, EntryOptions options, boolean loaded) {
    settle(key);
    Item old = live.get(key);
    boolean same = old != null && old.stored.value == value;
    Item item = new Item(same ? old.stored : leasedOrNew(key, value));
    if (setup.background().refreshes()) {
      item.refreshAt = now + TimeUnit.SECONDS.toNanos(Setup.REFRESH_SECONDS);
    }
    item.weight = options.getWeight().orElse(setup.eviction().weighed() ? value.weight : 1);
    setDeadline(item, old, options);
    if (old == null && item.deadline <= now) {
      retire(item.stored, Objects.requireNonNullElse(item.stored.cause, RemovalCause.EXPIRED));
      return item;
    }
    if (old != null && !same) {
      retire(old.stored, RemovalCause.REPLACED);
    }
    unreleased.remove(item.stored);
    live.put(key, item);
    puts += loaded ? 0 : 1;
    if (maxSize != 0 && item.weight > maxSize) {
      evict(key);
    }
    peakWeight = Math.max(peakWeight, weightOf(live) + weightOf(overdue));
    announce(old == null ? EventType.CREATED : EventType.UPDATED, item, old);
    return item;
  }

  @SuppressWarnings("ReferenceEquality") // It is about that very instance.
  private Stored leasedOrNew(String key, Value value) {
    return unreleased.stream()
        .filter(stored -> stored.key.equals(key) && stored.value == value)
        .findAny()
        .orElseGet(() -> new Stored(key, value));
  }

  private void setDeadline(Item item, Item old, EntryOptions options) {
    Duration ttl = old == null ? policy.getExpiryForCreation() : policy.getExpiryForUpdate();
    if (options.getTtl().isPresent()) {
      item.deadline = now + options.getTtl().get().toNanos();
      item.hasOwnTtl = true;
    } else if (ttl == null) {
      item.deadline = old.deadline;
      item.hasOwnTtl = old.hasOwnTtl;
    } else {
      item.deadline = after(ttl);
    }
    if (setup.expiry() == Setup.Expiry.WRITE_AND_ACCESS) {
      item.latestDeadline = now + TimeUnit.SECONDS.toNanos(Setup.MAX_AGE_SECONDS);
    }
  }

  private long after(Duration ttl) {
    return ttl.isEternal() ? NEVER : now + ttl.getTimeUnit().toNanos(ttl.getDurationAmount());
  }

  /** Returns an entry for a value that was accepted but not stored. */
  Item unstored(String key, Value value, RemovalCause cause) {
    Item item = new Item(new Stored(key, value));
    retire(item.stored, cause);
    return item;
  }

  boolean remove(String key) {
    settle(key);
    Item old = live.remove(key);
    if (old != null) {
      removals++;
      retire(old.stored, RemovalCause.REMOVED);
      announce(EventType.REMOVED, old, old);
    }
    return old != null;
  }

  /** A write overtakes the key's reservation and reclaims its expired entry. */
  private void settle(String key) {
    reserved.remove(key);
    overdue.remove(key);
  }

  void evict(String key) {
    evictions++;
    retire(live.remove(key).stored, RemovalCause.EVICTED);
  }

  void clear(RemovalCause cause) {
    reserved.clear();
    live.values().forEach(item -> retire(item.stored, cause));
    live.clear();
  }

  void expireWhatIsDue() {
    for (Item item : List.copyOf(live.values())) {
      if (item.deadline <= now) {
        overdue.put(item.stored.key, live.remove(item.stored.key));
        expirations++;
        retire(item.stored, RemovalCause.EXPIRED);
        announce(EventType.EXPIRED, item, item);
      }
    }
  }

  /** Takes out an expired entry that the real cache has not reclaimed, and so not released. */
  Item takeOverdue(String key) {
    return keepUnreleased(overdue.remove(key));
  }

  /** Returns the expired entry that stands in for a failed load of the key, if there is one. */
  Item standIn(String key) {
    Item item = overdue.get(key);
    return item != null && isInGrace(item) ? keepUnreleased(item) : null;
  }

  boolean isInGrace(Item expired) {
    return now - expired.deadline < TimeUnit.SECONDS.toNanos(setup.background().graceSeconds());
  }

  private Item keepUnreleased(Item expired) {
    if (expired != null && unreleased.add(expired.stored)) {
      user.releases.remove(
          UserCode.describe(expired.stored.key, valueOf(expired), RemovalCause.EXPIRED));
    }
    return expired;
  }

  private void retire(Stored stored, RemovalCause cause) {
    stored.cause = cause;
    unreleased.add(stored);
  }

  /** Releases each value that has left the cache and has no lease. */
  void releaseWhatIsFree() {
    for (Stored stored : List.copyOf(unreleased)) {
      if (stored.leases == 0) {
        unreleased.remove(stored);
        if (setup.hearsReleases()) {
          user.onRelease(stored.key, copy(stored.value), stored.cause);
        }
      }
    }
  }

  private void announce(EventType type, Item item, Item old) {
    String key = item.stored.key;
    if (listening && !key.equals(UserCode.FILTERED_KEY)) {
      try {
        user.onEvent(type, key, valueOf(item), valueOf(old));
      } catch (RuntimeException e) {
        throw new CacheEntryListenerException(e);
      }
    }
  }

  static long weightOf(Map<String, Item> items) {
    return items.values().stream().mapToLong(item -> item.weight).sum();
  }
}
