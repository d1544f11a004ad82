package dev.holdfast.redis.cache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.redis.client.Call;
import dev.holdfast.redis.client.Caller;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.client.Script;
import dev.holdfast.redis.format.Names;
import dev.holdfast.store.Slot;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/** One cache's keys in Redis: the Java side of entry.lua, in names and bytes. */
final class Entries {
  private static final int KEYS_PER_PAGE = 1000;
  private static final Script SCRIPT = new Script(Entries.class, "entry.lua");
  private static final long KEEP = -1;
  private static final long NEVER = -2;
  private static final long NO_LIMIT = 0;
  private static final long FIXED = -1;
  private static final byte[] NONE = {};

  final Caller caller;
  final Redis redis;
  final Names names;
  final Expiries expiries;

  /** Tells this cache's writes from those of other nodes. */
  final String origin = UUID.randomUUID().toString();

  private final AtomicLong tokens = new AtomicLong();
  private final long maxAge;

  /** Runs before each request, and may throw. */
  private final Consumer<Name> gate;

  Entries(Caller caller, Redis redis, Names names, long maxAge, Consumer<Name> gate) {
    this.caller = caller;
    this.redis = redis;
    this.names = names;
    this.maxAge = maxAge;
    this.gate = gate;
    this.expiries = new Expiries(this);
  }

  /** Returns what no other lock or load has, on any node. */
  String newToken() {
    return origin + ":" + tokens.incrementAndGet();
  }

  Call send(Request request) {
    gate.accept(request.firstKey());
    return redis.send(caller, request);
  }

  void sendAndForget(Request request) {
    redis.sendAndForget(caller, request);
  }

  /** Waits for the script's reply. */
  Answer await(Name name, Call call) {
    Answer answer = new Answer(call);
    if (answer.due() >= 0) {
      expiries.schedule(name, answer.due());
    }
    return answer;
  }

  Answer run(Name name, Request request) {
    return await(name, send(request));
  }

  /** Reads the entry, and gives it the time to live unless that is unchanged. */
  Request read(Name name, long ttl) {
    // Some servers track every key that a script is given, so it gets no more than it needs.
    List<Name> keys = ttl == Slot.UNCHANGED ? List.of(name) : names.family(name);
    return Request.run(SCRIPT, keys, "read", millis(ttl)).repeatable();
  }

  void touch(Name name, long ttl) {
    if (ttl != Slot.UNCHANGED) {
      run(name, script(name, "touch", millis(ttl)).repeatable());
    }
  }

  /** With a lock's token this also unlocks; with the empty one it fails if there is a lock. */
  Request store(
      Name name,
      String token,
      Guard guard,
      byte[] body,
      long ttlIfAbsent,
      long ttlIfPresent,
      boolean ownTtl) {
    long limit = ownTtl ? FIXED : maxAge == Clock.NEVER ? NO_LIMIT : millis(maxAge);
    return script(
        name,
        "write",
        token,
        guard.kind(),
        guard.expected(),
        body,
        millis(ttlIfAbsent),
        millis(ttlIfPresent),
        limit,
        origin);
  }

  Request remove(Name name, String token, Guard guard) {
    return store(name, token, guard, NONE, 0, 0, /* ownTtl= */ false);
  }

  /** Deletes the entry, or replaces it by a body that is not empty, whoever has its lock. */
  Request forget(Name name, byte[] body) {
    return script(name, "forget", body).repeatable();
  }

  Request lock(Name name, String token, boolean mayLoad) {
    return withTurn(name, "lock", token, redis.url.lockTime.toMillis(), mayLoad, origin);
  }

  /** Keeps the lock for this node for a time, unless another has waited longer. */
  Request askTurn(Name name, long waitedMillis, long keepMillis) {
    return withTurn(name, "ask-turn", origin, waitedMillis, keepMillis);
  }

  Request endTurn(Name name) {
    return withTurn(name, "end-turn", origin);
  }

  private Request withTurn(Name name, Object... arguments) {
    List<Name> keys = new ArrayList<>(names.family(name));
    keys.add(names.sibling(name, Names.Kind.TURN));
    return Request.run(SCRIPT, keys, arguments).repeatable();
  }

  Request extend(Name name, String token) {
    return script(name, "extend", token, redis.url.lockTime.toMillis()).repeatable();
  }

  Request unlock(Name name, String token) {
    return script(name, "unlock", token).repeatable();
  }

  /** What a load that begins makes of an entry that is there. */
  enum Present {
    RETURN,
    IGNORE,
    /** Ignores it, and overtakes the loads in flight. */
    REPLACE
  }

  Request beginLoad(Name name, Present present) {
    return script(name, "begin-load", newToken(), present).repeatable();
  }

  /** Does not wait: a marker that stays behind expires. */
  void endLoad(Name name, Guard guard) {
    if (guard.hasMarker()) {
      sendAndForget(script(name, "end-load", guard.expected()).repeatable());
    }
  }

  Request reap(Name name) {
    return script(name, "reap").repeatable();
  }

  private Request script(Name name, Object... arguments) {
    return Request.run(SCRIPT, names.family(name), arguments);
  }

  /** Rounds up, so that a short life is not none. */
  private static long millis(long ttl) {
    if (ttl == Slot.UNCHANGED) {
      return KEEP;
    }
    return ttl == Clock.NEVER ? NEVER : -Math.floorDiv(-ttl, MILLISECONDS.toNanos(1));
  }

  /** Returns the names of the cache's entries, a page at a time and with repeats. */
  Iterator<List<Name>> scan() {
    return redis.scan(caller, names.pattern(Names.Kind.ENTRY), KEYS_PER_PAGE);
  }

  <T> void pipeline(List<T> items, Function<T, Request> request, BiConsumer<T, Call> replies) {
    Pipeline.run(items, request.andThen(this::send), replies);
  }
}
