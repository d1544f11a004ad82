package dev.holdfast.model;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.Reservation;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.processor.EntryProcessor;

/** Takes steps on a cache, real or reference, and describes what came of each as plain data. */
final class Client {
  private static final String DONE = "done";

  final HoldfastCache<String, Value> cache;
  final UserCode user;
  final List<Lease<String, Value>> leases = new ArrayList<>();

  /** The one reservation that this client owns and has not answered, if any. */
  Reservation<String, Value> reservation;

  private final CacheEntryListenerConfiguration<String, Value> listener;
  private boolean listening;
  private long liftedBound;

  /** Registers the listener, unless it is null. */
  Client(
      HoldfastCache<String, Value> cache,
      UserCode user,
      CacheEntryListenerConfiguration<String, Value> listener) {
    this.cache = cache;
    this.user = user;
    this.listener = listener;
    toggleListener();
  }

  /** Takes a step, given the value that its key is known to have, or null. */
  Object take(Step step, Value present) {
    return outcome(() -> call(step, present));
  }

  private Object call(Step step, Value present) throws Exception {
    String key = step.key();
    Value value = user.make(key, "put");
    Value guess = present != null && step.pick("guess", true, false) ? present.copy() : value;
    return switch (step.operation()) {
      case GET -> user.see(cache.get(key));
      case GET_ALL -> sorted(cache.getAll(step.keys()), user::see);
      case CONTAINS_KEY -> cache.containsKey(key);
      case LOAD_ALL -> loadAll(step);
      case ITERATE -> iterate(step);
      case PUT -> done(() -> cache.put(key, value));
      case PUT_WITH_OPTIONS -> done(() -> cache.put(key, value, step.options()));
      case PUT_SAME_INSTANCE -> done(() -> cache.put(key, present == null ? value : present));
      case PUT_LEASED_AGAIN ->
          leases.isEmpty() ? null : done(() -> putAgain(leases.get(step.dice() % leases.size())));
      case PUT_ALL -> done(() -> cache.putAll(valuesFor(step)));
      case GET_AND_PUT -> user.see(cache.getAndPut(key, value));
      case PUT_IF_ABSENT -> cache.putIfAbsent(key, value);
      case REPLACE -> cache.replace(key, value);
      case REPLACE_IF_EQUAL -> cache.replace(key, guess, value);
      case GET_AND_REPLACE -> user.see(cache.getAndReplace(key, value));
      case REMOVE -> cache.remove(key);
      case REMOVE_IF_EQUAL -> cache.remove(key, guess);
      case GET_AND_REMOVE -> user.see(cache.getAndRemove(key));
      case REMOVE_KEYS -> done(() -> cache.removeAll(step.keys()));
      case REMOVE_BY_SCAN -> removeByScan(step);
      case CLEAR -> done(cache::clear);
      case INVOKE -> cache.invoke(key, processor(step));
      case INVOKE_ALL ->
          sorted(cache.invokeAll(step.keys(), processor(step)), r -> outcome(r::get));
      case ACQUIRE -> keep(cache.acquire(key));
      case ACQUIRE_EVEN_IF_EXPIRED -> keep(cache.acquireEvenIfExpired(key));
      case FETCH -> keep(cache.fetch(key, user::fetch));
      case FETCH_ASYNC -> keep(async(step, go -> cache.fetchAsync(key, later(go, user::fetch))));
      case GET_OR_COMPUTE -> user.see(cache.get(key, user::load));
      case GET_ASYNC -> user.see(async(step, go -> cache.getAsync(key, later(go, user::load))));
      case REMOVE_LEASED -> !leases.isEmpty() && leases.get(step.dice() % leases.size()).remove();
      case CLOSE_LEASE ->
          leases.isEmpty() ? null : done(leases.remove(step.dice() % leases.size())::close);
      case RESERVE -> reserve(key);
      case ANSWER_RESERVATION -> reservation == null ? null : answerReservation(step);
      case RESIZE -> done(() -> cache.resize(step.pick("bound", 0, 1, 3, 5, 8)));
      case TOGGLE_LISTENER -> done(this::toggleListener);
      case LET_TIME_PASS, KEEP_HOUSE -> null;
      case RUN_REFRESH -> user.runRefresh();
      case IDLE_WRITE -> cache.replace(key, value);
      case LIFT_BOUND -> done(this::liftBound);
      case RESTORE_BOUND -> done(() -> cache.resize(liftedBound));
      case CLOSE -> done(cache::close);
    };
  }

  private void putAgain(Lease<String, Value> lease) {
    cache.put(lease.key(), lease.value());
  }

  private Map<String, Value> valuesFor(Step step) {
    Map<String, Value> values = new LinkedHashMap<>();
    step.keys().forEach(key -> values.put(key, user.make(key, "put")));
    return values;
  }

  private Object loadAll(Step step) throws Exception {
    CompletionListenerFuture completion = new CompletionListenerFuture();
    cache.loadAll(step.keys(), step.pick("replace", true, false), completion);
    return completion.get(1, MINUTES);
  }

  private Object iterate(Step step) {
    Map<String, Object> met = new TreeMap<>();
    for (Iterator<Cache.Entry<String, Value>> entries = cache.iterator(); entries.hasNext(); ) {
      Cache.Entry<String, Value> entry = entries.next();
      met.merge(entry.getKey(), user.see(entry.getValue()), (first, again) -> "met twice");
      if (step.others().contains(entry.getKey())) {
        met.put("removing " + entry.getKey(), outcome(() -> done(entries::remove)));
      }
    }
    return met;
  }

  private Object removeByScan(Step step) {
    return switch (step.pick("scan", 0, 1, 2)) {
      case 0 -> done(cache::removeAll);
      case 1 -> cache.removePrefix(step.key().substring(0, 1));
      default -> cache.removeIf(step.keys()::contains);
    };
  }

  /** Makes four moves, each of which may be none, and returns what it saw. */
  private EntryProcessor<String, Value, List<Object>> processor(Step step) {
    return (entry, arguments) -> {
      List<Object> seen = new ArrayList<>();
      for (int move = 0; move < 4; move++) {
        switch (step.pick(
            "move" + move, "", "", "", "exists", "get", "get", "set", "set same", "remove")) {
          case "exists" -> seen.add(entry.exists());
          case "get" -> seen.add(user.see(entry.getValue()));
          case "set" -> entry.setValue(user.make(entry.getKey(), "set" + move + "-"));
          case "set same" -> {
            if (entry.getValue() != null) {
              entry.setValue(entry.getValue());
            }
          }
          case "remove" -> entry.remove();
          default -> {}
        }
      }
      if (step.pick("throws", true, false, false, false, false, false)) {
        throw new UserCode.Refusal();
      }
      return seen.isEmpty() ? null : seen;
    };
  }

  private Object keep(Lease<String, Value> lease) {
    if (lease != null) {
      leases.add(lease);
    }
    return lease != null;
  }

  List<String> describeLeases() {
    return leases.stream()
        .map(
            lease ->
                "%s=%s for %s%s"
                    .formatted(
                        lease.key(),
                        UserCode.describe(lease.value()),
                        lease.timeToLive(),
                        lease.isExpired() ? ", expired" : ""))
        .toList();
  }

  /** Lets the user's future complete either before or after the cache's call returns. */
  private static <T> T async(
      Step step, Function<CompletableFuture<Void>, CompletableFuture<T>> call) throws Exception {
    CompletableFuture<Void> go = new CompletableFuture<>();
    if (step.pick("at once", true, false)) {
      go.complete(null);
    }
    CompletableFuture<T> result = call.apply(go);
    go.complete(null);
    return result.get(1, MINUTES);
  }

  private static <T> Function<String, CompletableFuture<T>> later(
      CompletableFuture<Void> go, Function<String, T> function) {
    return key -> go.thenApply(unused -> function.apply(key));
  }

  private Object reserve(String key) throws InterruptedException {
    Reservation<String, Value> made = cache.reserve(key);
    reservation = made.isOwner() ? made : null;
    return made.isOwner() ? made.state() : made.state() + " " + user.see(made.await());
  }

  private Object answerReservation(Step step) {
    Reservation<String, Value> owned = reservation;
    reservation = null;
    Value value = user.make(owned.key(), "filled");
    Runnable answer =
        step.<Runnable>pick(
            "answer",
            () -> owned.fill(value),
            () -> owned.fill(value),
            () -> owned.fill(value, step.options()),
            () -> owned.fail(new UserCode.Refusal()),
            owned::close);
    return List.of(
        outcome(() -> done(answer)),
        owned.state(),
        outcome(() -> user.see(owned.toFuture().get(1, MINUTES))));
  }

  private void toggleListener() {
    if (listener != null && listening) {
      cache.deregisterCacheEntryListener(listener);
    } else if (listener != null) {
      cache.registerCacheEntryListener(listener);
    }
    listening = !listening;
  }

  private void liftBound() {
    liftedBound = cache.maxSize();
    cache.resize(0);
  }

  private static String done(Runnable call) {
    call.run();
    return DONE;
  }

  private static <T> Map<String, Object> sorted(Map<String, T> map, Function<T, Object> describer) {
    Map<String, Object> described = new TreeMap<>();
    map.forEach((key, value) -> described.put(key, describer.apply(value)));
    return described;
  }

  /** Returns the call's result, or the classes of what it threw and of each cause. */
  private static Object outcome(Callable<?> call) {
    try {
      return call.call();
    } catch (Exception e) {
      List<String> chain = new ArrayList<>();
      for (Throwable link = e; link != null; link = link.getCause()) {
        if (!(link instanceof ExecutionException || link instanceof CompletionException)) {
          chain.add(link.getClass().getSimpleName());
        }
      }
      return "threw " + chain;
    }
  }
}
