package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.local.LocalCache;
import dev.holdfast.runtime.Backlog;
import dev.holdfast.runtime.Workers;
import dev.holdfast.testing.Await;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import javax.cache.Cache;

/** What a test needs to know or do that no caller of a local cache can. */
public final class Backstage {
  private Backstage() {}

  public static int segmentsOf(Cache<?, ?> cache) {
    return coreOf(cache).store.segments.all().length;
  }

  /** Returns whether the key has an entry, expired or not. */
  public static <K> boolean holds(Cache<K, ?> cache, K key) {
    return entryOf(cache, key) != null;
  }

  public static <K> Object entryOf(Cache<K, ?> cache, K key) {
    return coreOf(cache).lookups.peek(key);
  }

  /** Returns how many loads that have been overtaken have yet to answer. */
  public static int overtakenLoads(Cache<?, ?> cache) {
    AtomicInteger count = new AtomicInteger();
    coreOf(cache)
        .store
        .segments
        .forEachLocked(segment -> count.addAndGet(segment.inFlight().overtaken.size()));
    return count.get();
  }

  /** Returns whether anybody is waiting in line for the key. */
  public static <K> boolean hasLine(Cache<K, ?> cache, K key) {
    AtomicBoolean found = new AtomicBoolean();
    coreOf(cache)
        .store
        .segments
        .forEachLocked(
            segment ->
                segment
                    .inFlight()
                    .claims
                    .forEach(
                        claim ->
                            found.compareAndSet(
                                false, claim.key.equals(key) && claim.firstInLine() != null)));
    return found.get();
  }

  /** Returns whether a claim or a load has ever gone through a segment's books. */
  public static boolean hasEverFiledAClaim(Cache<?, ?> cache) {
    return Stream.of(coreOf(cache).store.segments.all())
        .anyMatch(segment -> segment.inFlight != null);
  }

  /** Takes the first step of a light claim, and returns the second, after which it stalls. */
  public static <K, V> Runnable beginLightClaim(Cache<K, V> cache, K key) {
    Entry<K, V> entry = coreOf(cache).lookups.peek(key);
    Claim<K, V> claim = new Claim<>(key, entry.hash);
    claim.setHolder(new Thread("stalled"));
    claim.found = entry;
    entry.pin();
    return () -> boardOf(cache).post(claim);
  }

  /** Ends what {@link #beginLightClaim} began. */
  public static <K, V> void backOutOfLightClaims(Cache<K, V> cache) {
    ClaimBoard<K, V> board = boardOf(cache);
    board.forEachFound(
        entry -> {
          board.takeDown(board.postedFor(entry));
          coreOf(cache).pins.drop(entry);
        });
  }

  @SuppressWarnings("unchecked") // A cache's board has its types.
  private static <K, V> ClaimBoard<K, V> boardOf(Cache<K, V> cache) {
    return (ClaimBoard<K, V>) field(coreOf(cache).store.lightClaims, "board");
  }

  /** Returns whether some writer is waiting for listeners and hooks to catch up. */
  public static boolean isHoldingBack(Cache<?, ?> cache) {
    return field(backlogOf(cache), "line") instanceof Set<?> line && !line.isEmpty();
  }

  private static Backlog backlogOf(Cache<?, ?> cache) {
    return (Backlog) field(coreOf(cache).store, "backlog");
  }

  /** Leaves the cache's housekeeping to calls of {@link #keepHouse}. */
  public static void takeOverHousekeeping(Cache<?, ?> cache) {
    coreOf(cache).upkeep.start();
    coreOf(cache).upkeep.stop();
  }

  /** Does what the housekeeper does in a round, and returns how long that would then sleep. */
  public static Duration keepHouse(Cache<?, ?> cache) {
    return Duration.ofNanos(coreOf(cache).upkeep.work());
  }

  /** Returns once the cache's workers have nothing to do. */
  public static void awaitWorkers(Cache<?, ?> cache) {
    Workers workers = backlogOf(cache).workers;
    ReentrantLock lock = (ReentrantLock) field(workers, "lock");
    Await.until(
        "the workers are idle",
        () -> {
          lock.lock();
          try {
            return field(workers, "running").equals(0)
                && ((Queue<?>) field(workers, "urgent")).isEmpty()
                && ((Queue<?>) field(workers, "ordinary")).isEmpty();
          } finally {
            lock.unlock();
          }
        });
  }

  /** Returns the core that has the cache's claims and loads. In a cache with a tier it is empty. */
  @SuppressWarnings("unchecked") // A cache's core has its types.
  static <K, V> Core<K, V> coreOf(Cache<K, V> cache) {
    return (Core<K, V>)
        (cache instanceof LocalCache
            ? field(cache, "core")
            : field(field(cache, "store"), "claims"));
  }

  public static Object field(Object owner, String name) {
    try {
      Field field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return field.get(owner);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(owner + " has no " + name, e);
    }
  }
}
