package dev.holdfast.redis.cache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.core.entry.Clock;
import dev.holdfast.redis.client.Call;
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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One cache's keys in Redis: the Java side of entry.lua, in names and bytes. */
final class Entries {
  /** How many requests a bulk call keeps in flight. */
  static final int PIPELINE = 256;

  private static final Script SCRIPT = new Script(Entries.class, "entry.lua");
  private static final long KEEP = -1;
  private static final long NEVER = -2;
  private static final long NO_LIMIT = 0;
  private static final long FIXED = -1;
  private static final byte[] NONE = {};

  final String cacheName;
  final Redis redis;
  final Names names;
  final Expiries expiries;

  /** Tells this cache's writes from those of other nodes. */
  final String origin = UUID.randomUUID().toString();

  private final AtomicLong tokens = new AtomicLong();
  private final long maxAge;

  /** What must be so for a write to happen. */
  static final class Guard {
    static final Guard ANY = new Guard("any", NONE);

    private final String kind;
    private final Object expected;

    private Guard(String kind, Object expected) {
      this.kind = kind;
      this.expected = expected;
    }

    static Guard same(byte @Nullable [] stored) {
      return new Guard("same", stored == null ? NONE : stored);
    }

    static Guard notOvertaken(String marker) {
      return new Guard("load", marker);
    }
  }

  Entries(String cacheName, Redis redis, Names names, long maxAge) {
    this.cacheName = cacheName;
    this.redis = redis;
    this.names = names;
    this.maxAge = maxAge;
    this.expiries = new Expiries(this);
  }

  /** Returns what no other lock or load has, on any node. */
  String newToken() {
    return origin + ":" + tokens.incrementAndGet();
  }

  Call send(Request request) {
    return redis.send(cacheName, request);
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
        guard.kind,
        guard.expected,
        body,
        millis(ttlIfAbsent),
        millis(ttlIfPresent),
        limit,
        origin);
  }

  Request remove(Name name, String token, Guard guard) {
    return store(name, token, guard, NONE, 0, 0, /* ownTtl= */ false);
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

  Request beginLoad(Name name, boolean evenIfPresent) {
    return script(name, "begin-load", newToken(), evenIfPresent).repeatable();
  }

  Request endLoad(Name name, String marker) {
    return script(name, "end-load", marker).repeatable();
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

  /** Returns the names of the cache's keys of those kinds, a page at a time and with repeats. */
  Iterator<List<Name>> scan(Names.Kind... kinds) {
    return redis.scan(cacheName, names.pattern(kinds));
  }

  /** Sends a request for each item, many to a round trip, and hands over each call in order. */
  <T> void pipeline(List<T> items, Function<T, Request> request, BiConsumer<T, Call> replies) {
    for (int start = 0; start < items.size(); start += PIPELINE) {
      List<T> batch = items.subList(start, Math.min(items.size(), start + PIPELINE));
      List<Call> calls = batch.stream().map(request).map(this::send).toList();
      for (int i = 0; i < calls.size(); i++) {
        replies.accept(batch.get(i), calls.get(i));
      }
    }
  }

  /** Does tidying that nobody waits for, and that a time to live does if it fails. */
  void tidy(Request request) {
    redis.sendInBackground(cacheName, request);
  }
}
