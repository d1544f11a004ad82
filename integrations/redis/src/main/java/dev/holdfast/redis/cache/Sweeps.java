package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Caller;
import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.client.Redis;
import dev.holdfast.redis.client.Replies;
import dev.holdfast.redis.client.Request;
import dev.holdfast.redis.format.Names;
import dev.holdfast.redis.format.Names.Kind;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Empties a cache in one pass over the database. The pass deletes the markers of loads as it meets
 * them, so a load could yet store its old value where the pass has already been. The cache's
 * changes are therefore watched meanwhile, and the keys that were written are swept at the end. If
 * the watch fails, a second pass does that.
 */
final class Sweeps {
  /** Some milliseconds of the server's time. */
  private static final int KEYS_PER_STEP = 10_000;

  private final Redis redis;
  private final Names names;
  private final Watches watches;

  Sweeps(Entries entries, Watches watches) {
    this.redis = entries.redis;
    this.names = entries.names;
    this.watches = watches;
  }

  /** Deletes every entry, with no event and no regard for locks. */
  void clear(Caller caller) {
    sweep(
        caller,
        found ->
            run(caller, found, entry -> Request.unlink(entry, names.sibling(entry, Kind.SHADOW))),
        Kind.LOAD,
        Kind.ENTRY,
        Kind.SHADOW);
  }

  /** Overtakes every load, and hands over the names of the entries, a page at a time. */
  void removeAll(Caller caller, Consumer<List<Name>> remove) {
    sweep(caller, remove, Kind.LOAD, Kind.ENTRY);
  }

  void overtakeLoads(Caller caller) {
    scan(caller, Kind.LOAD).forEachRemaining(page -> run(caller, page, Request::unlink));
  }

  private void sweep(Caller caller, Consumer<List<Name>> remove, Kind... kinds) {
    Consumer<List<Name>> sweepPage = page -> remove.accept(entriesOf(caller, page));
    // One step sees a small database at one moment, so that no load can slip by.
    Iterator<List<Name>> small = scan(caller, kinds);
    for (int steps = redis.masters(); steps > 0 && small.hasNext(); steps--) {
      sweepPage.accept(small.next());
    }
    if (!small.hasNext()) {
      return;
    }
    List<Name> written;
    try (Watches.Watch watch = watches.open(caller)) {
      scan(caller, kinds).forEachRemaining(sweepPage);
      written = watch.written();
    }
    if (written != null) {
      remove.accept(written);
    } else {
      scan(caller, kinds).forEachRemaining(sweepPage);
    }
  }

  /** Deletes the page's markers. A load may have ended since, and left an entry in place of one. */
  private List<Name> entriesOf(Caller caller, List<Name> page) {
    Set<Name> entries = new LinkedHashSet<>();
    List<Name> loading = new ArrayList<>();
    for (Name name : page) {
      (names.isOf(Kind.LOAD, name) ? loading : entries).add(names.sibling(name, Kind.ENTRY));
    }
    run(caller, loading, entry -> Request.unlink(names.sibling(entry, Kind.LOAD)));
    Pipeline.run(
        loading,
        entry -> redis.send(caller, Request.timeToLive(entry)),
        (entry, call) -> {
          if (Replies.number(call.reply()) >= -1) {
            entries.add(entry);
          }
        });
    return List.copyOf(entries);
  }

  private Iterator<List<Name>> scan(Caller caller, Kind... kinds) {
    return redis.scan(caller, names.pattern(kinds), KEYS_PER_STEP);
  }

  private void run(Caller caller, List<Name> page, Function<Name, Request> request) {
    Pipeline.run(
        page, name -> redis.send(caller, request.apply(name)), (name, call) -> call.reply());
  }
}
