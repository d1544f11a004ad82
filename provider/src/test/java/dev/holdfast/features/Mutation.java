package dev.holdfast.features;

import static dev.holdfast.RemovalCause.CLEARED;
import static dev.holdfast.RemovalCause.CLOSED;
import static dev.holdfast.RemovalCause.REMOVED;
import static dev.holdfast.RemovalCause.REPLACED;
import static java.time.Duration.ofDays;

import dev.holdfast.EntryOptions;
import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.RemovalCause;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import javax.cache.processor.EntryProcessor;

/**
 * Every call that takes the entry of {@link #KEY} out of a cache, and the cause that it gives.
 * Those that replace the entry store {@code fresh}.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
enum Mutation {
  PUT(REPLACED, (cache, fresh) -> cache.put(Mutation.KEY, fresh)),
  PUT_WITH_OPTIONS(
      REPLACED, (cache, fresh) -> cache.put(Mutation.KEY, fresh, EntryOptions.ttl(ofDays(1)))),
  PUT_ALL(REPLACED, (cache, fresh) -> cache.putAll(Map.of(Mutation.KEY, fresh))),
  GET_AND_PUT(REPLACED, (cache, fresh) -> cache.getAndPut(Mutation.KEY, fresh)),
  REPLACE(REPLACED, (cache, fresh) -> cache.replace(Mutation.KEY, fresh)),
  REPLACE_IF_EQUAL(REPLACED, (cache, fresh) -> cache.replace(Mutation.KEY, present(cache), fresh)),
  GET_AND_REPLACE(REPLACED, (cache, fresh) -> cache.getAndReplace(Mutation.KEY, fresh)),
  INVOKE_SET(REPLACED, (cache, fresh) -> cache.invoke(Mutation.KEY, setting(fresh))),
  INVOKE_ALL_SET(REPLACED, (cache, fresh) -> cache.invokeAll(Set.of(Mutation.KEY), setting(fresh))),
  REMOVE(REMOVED, (cache, fresh) -> cache.remove(Mutation.KEY)),
  REMOVE_IF_EQUAL(REMOVED, (cache, fresh) -> cache.remove(Mutation.KEY, present(cache))),
  GET_AND_REMOVE(REMOVED, (cache, fresh) -> cache.getAndRemove(Mutation.KEY)),
  REMOVE_KEYS(REMOVED, (cache, fresh) -> cache.removeAll(Set.of(Mutation.KEY))),
  REMOVE_ALL(REMOVED, (cache, fresh) -> cache.removeAll()),
  REMOVE_PREFIX(REMOVED, (cache, fresh) -> cache.removePrefix(Mutation.KEY)),
  REMOVE_IF(REMOVED, (cache, fresh) -> cache.removeIf(Mutation.KEY::equals)),
  INVOKE_REMOVE(REMOVED, (cache, fresh) -> cache.invoke(Mutation.KEY, removing())),
  INVOKE_ALL_REMOVE(REMOVED, (cache, fresh) -> cache.invokeAll(Set.of(Mutation.KEY), removing())),
  ITERATOR_REMOVE(REMOVED, (cache, fresh) -> removeFirst(cache.iterator())),
  LEASE_REMOVE(REMOVED, (cache, fresh) -> removeByLease(cache)),
  CLEAR(CLEARED, (cache, fresh) -> cache.clear()),
  CLOSE(CLOSED, (cache, fresh) -> cache.close()),
  DESTROY(CLOSED, (cache, fresh) -> cache.getCacheManager().destroyCache(cache.getName())),
  CLOSE_MANAGER(CLOSED, (cache, fresh) -> cache.getCacheManager().close());

  static final String KEY = "key";

  final RemovalCause cause;
  private final BiConsumer<HoldfastCache<String, Resource>, Resource> action;

  Mutation(RemovalCause cause, BiConsumer<HoldfastCache<String, Resource>, Resource> action) {
    this.cause = cause;
    this.action = action;
  }

  void apply(HoldfastCache<String, Resource> cache, Resource fresh) {
    action.accept(cache, fresh);
  }

  static Stream<Mutation> replacements() {
    return Stream.of(values()).filter(mutation -> mutation.cause == REPLACED);
  }

  static Stream<Mutation> leavingTheCacheOpen() {
    return Stream.of(values()).filter(mutation -> mutation.cause != CLOSED);
  }

  /** The calls that act on an absent key too. */
  static Stream<Mutation> unconditional() {
    Set<Mutation> needAnEntry =
        Set.of(
            REPLACE,
            REPLACE_IF_EQUAL,
            GET_AND_REPLACE,
            REMOVE_IF_EQUAL,
            ITERATOR_REMOVE,
            LEASE_REMOVE);
    return leavingTheCacheOpen().filter(mutation -> !needAnEntry.contains(mutation));
  }

  private static Resource present(HoldfastCache<String, Resource> cache) {
    return cache.iterator().next().getValue();
  }

  private static EntryProcessor<String, Resource, Object> setting(Resource value) {
    return (entry, arguments) -> {
      entry.setValue(value);
      return null;
    };
  }

  private static EntryProcessor<String, Resource, Object> removing() {
    return (entry, arguments) -> {
      entry.remove();
      return null;
    };
  }

  private static void removeFirst(Iterator<?> entries) {
    entries.next();
    entries.remove();
  }

  private static void removeByLease(HoldfastCache<String, Resource> cache) {
    try (Lease<String, Resource> lease = cache.acquire(KEY)) {
      lease.remove();
    }
  }
}
