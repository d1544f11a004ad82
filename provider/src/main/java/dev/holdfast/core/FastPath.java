package dev.holdfast.core;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;
import dev.holdfast.store.Draft;
import dev.holdfast.store.Slot;

/**
 * The commonest put, without a slot: a standard key, no options, and no user code to run. It makes
 * the same {@link Commits} as a slot would, and gives up on anything else.
 */
public final class FastPath<K, V> {
  private final Lookups<K, V> lookups;

  private final Segments<K, V> segments;
  private final Deadlines deadlines;
  private final Clock clock;
  private final Commits<K, V> commits;
  private final Releases<K, V> releases;
  private final Upkeep<K, V> upkeep;

  FastPath(Lookups<K, V> lookups, LocalStore<K, V> store, Upkeep<K, V> upkeep) {
    this.lookups = lookups;
    this.segments = store.segments;

    this.deadlines = store.deadlines;
    this.clock = deadlines.clock;
    this.commits = store.commits;
    this.releases = store.releases;
    this.upkeep = upkeep;
  }

  /**
   * Stores the value and returns true, or changes nothing.
   *
   * @param creation the time to live of a new entry
   * @param update the time to live of an existing one
   */
  public boolean tryPut(K key, V value, long weight, long creation, long update) {
    if (releases.areExpected()) {
      return false;
    }
    int hash = Keys.spread(key.hashCode());
    Entry<K, V> entry = lookups.glance(key, hash);
    return entry == null
        ? tryInsert(key, hash, value, weight, creation)
        : clock.isLive(entry) && tryOverwrite(entry, value, weight, update);
  }

  private boolean tryInsert(K key, int hash, V value, long weight, long ttl) {
    if (ttl == 0 || key.getClass().isArray()) {
      return false;
    }
    Draft<K, V> draft = new Draft<>(key, value, weight, Slot.UNCHANGED, /* loaded= */ false);
    Entry<K, V> fresh = deadlines.newEntry(draft, hash, clock.after(ttl), null);
    if (commits.insert(fresh) != Commits.Result.DONE) {
      return false;
    }
    upkeep.afterWrite(fresh);
    return true;
  }

  private boolean tryOverwrite(Entry<K, V> entry, V value, long weight, long ttl) {
    long deadline = ttl == Slot.UNCHANGED ? entry.deadline() : clock.after(ttl);
    if (!commits.overwrite(entry, entry.value(), value, weight, deadline, 0)) {
      return false;
    }
    segments.noteUpdate(entry);
    upkeep.afterOverwrite();
    return true;
  }
}
