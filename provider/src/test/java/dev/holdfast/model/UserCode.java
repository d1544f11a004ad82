package dev.holdfast.model;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Fetched;
import dev.holdfast.RemovalCause;
import dev.holdfast.model.Step.Fault;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.event.EventType;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/**
 * All that a cache calls: it behaves as the present step says, and records what it is told. The
 * real cache and the reference each have their own.
 */
final class UserCode
    implements CacheLoader<String, Value>, CacheWriter<String, Value>, ExpiryPolicy {

  /** The listener's filter hides this key. */
  static final String FILTERED_KEY = "b2";

  final List<String> releases = new CopyOnWriteArrayList<>();

  private final Setup setup;
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private final Map<String, List<String>> events = new ConcurrentHashMap<>();
  private final Queue<Value> inUsersHands = new ConcurrentLinkedQueue<>();
  private final Map<String, Value> made = new ConcurrentHashMap<>();
  private final Queue<Runnable> refreshes = new ArrayDeque<>();
  private volatile Step step;
  private volatile int stepNumber;

  /** What every planned failure throws. */
  static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  UserCode(Setup setup) {
    this.setup = setup;
  }

  void begin(Step next, int number) {
    step = next;
    stepNumber = number;
    calls.clear();
  }

  /** Returns this step's calls of the loader and writer, in no order that a cache could choose. */
  List<String> calls() {
    return calls.stream().sorted().toList();
  }

  /** Runs a {@code loadAll} at once, and keeps a refresh for a later step. */
  void inBackground(Runnable load) {
    if (step.operation() == Operation.LOAD_ALL) {
      load.run();
    } else {
      refreshes.add(load);
    }
  }

  /** Runs the refresh that has waited longest, and returns whether there was one. */
  boolean runRefresh() {
    Runnable refresh = refreshes.poll();
    if (refresh != null) {
      refresh.run();
    }
    return refresh != null;
  }

  /** Makes a value whose label no other step, key or source has. */
  Value make(String key, String source) {
    int weight = step.pick("weight" + key, 0, 1, 1, 1, 2, 2, 3, 9);
    Value value = new Value(key + "/" + source + stepNumber, weight, true);
    inUsersHands.add(value);
    made.put(value.label, value);
    return value;
  }

  /** Returns the instance that was last made with this label. */
  Value made(String label) {
    return made.get(label);
  }

  /** Describes a value that the cache has handed out. */
  String see(Value value) {
    if (value == null) {
      return null;
    }
    String description = describe(value);
    inUsersHands.add(value);
    return description;
  }

  static String describe(Value value) {
    return value == null ? null : value.label + (value.original ? "" : " (a copy)");
  }

  static String describe(String key, Value released, RemovalCause cause) {
    return key + "=" + describe(released) + " " + cause;
  }

  /** Spoils what was passed in or handed out, which a cache that stores by value never notices. */
  void spoilValues() {
    for (Value value = inUsersHands.poll(); value != null; value = inUsersHands.poll()) {
      if (setup.byValue()) {
        value.label = "spoilt";
      }
    }
  }

  @Override
  public Value load(String key) {
    calls.add("load " + key);
    failIf(Fault.LOADER);
    return find(key);
  }

  @Override
  public Map<String, Value> loadAll(Iterable<? extends String> keys) {
    Map<String, Value> found = new HashMap<>();
    keys.forEach(key -> found.put(key, find(key)));
    calls.add("loadAll " + new TreeSet<>(found.keySet()));
    failIf(Fault.LOADER);
    found.put("unrequested", make("unrequested", "loaded"));
    return found;
  }

  private Value find(String key) {
    return step.pick("found" + key, true, true, true, false) ? make(key, "loaded") : null;
  }

  Fetched<Value> fetch(String key) {
    Value value = load(key);
    return value == null
        ? null
        : step.pick(
            "fetched",
            Fetched.of(value),
            Fetched.of(value, step.options()),
            Fetched.uncached(value));
  }

  @Override
  public void write(Cache.Entry<? extends String, ? extends Value> entry) {
    calls.add("write " + entry.getKey() + "=" + see(entry.getValue()));
    refuseIf(refuses(entry.getKey()));
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends String, ? extends Value>> entries) {
    List<String> written = new ArrayList<>();
    entries.forEach(entry -> written.add(entry.getKey() + "=" + see(entry.getValue())));
    calls.add("writeAll " + written.stream().sorted().toList());
    entries.removeIf(entry -> !refuses(entry.getKey()));
    refuseIf(!entries.isEmpty());
  }

  @Override
  public void delete(Object key) {
    calls.add("delete " + key);
    refuseIf(refuses(key));
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    calls.add("deleteAll " + keys.stream().sorted().toList());
    keys.removeIf(key -> !refuses(key));
    refuseIf(!keys.isEmpty());
  }

  private boolean refuses(Object key) {
    return step.fault() == Fault.WRITER && key.equals(step.key());
  }

  void onEvent(EventType type, String key, Value value, Value oldValue) {
    eventsOf(key).add(type + " " + describe(value) + ", was " + describe(oldValue));
    see(value);
    // Only a failure that has a caller to reach is planned.
    if (type != EventType.EXPIRED && setup.listening() == Setup.Listening.SYNCHRONOUS) {
      failIf(Fault.LISTENER);
    }
  }

  List<String> eventsOf(String key) {
    return events.computeIfAbsent(key, unused -> new CopyOnWriteArrayList<>());
  }

  void onRelease(String key, Value value, RemovalCause cause) {
    releases.add(describe(key, value, cause));
    see(value);
  }

  @Override
  public Duration getExpiryForCreation() {
    return step.pick("creation", Duration.ZERO, seconds(1), seconds(4), Duration.ETERNAL);
  }

  @Override
  public Duration getExpiryForUpdate() {
    return step.pick("update", null, null, Duration.ZERO, seconds(2), Duration.ETERNAL);
  }

  @Override
  public Duration getExpiryForAccess() {
    return step.pick("access", null, null, Duration.ZERO, seconds(1), seconds(5), Duration.ETERNAL);
  }

  private static Duration seconds(long amount) {
    return new Duration(SECONDS, amount);
  }

  private void failIf(Fault fault) {
    refuseIf(step.fault() == fault);
  }

  private static void refuseIf(boolean condition) {
    if (condition) {
      throw new Refusal();
    }
  }
}
