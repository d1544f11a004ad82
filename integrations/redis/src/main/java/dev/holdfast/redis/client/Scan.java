package dev.holdfast.redis.client;

import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** SCAN, over one master after another. A page may be empty. */
final class Scan implements Iterator<List<Name>> {
  private static final String START = "0";

  private final Redis redis;
  private final Caller caller;
  private final int keysPerStep;
  private final String pattern;
  private final Set<Address> finished = new HashSet<>();
  private String cursor = START;

  /** Thrown last, so that one master which is down keeps no other from being cleared. */
  private @Nullable UnavailableException failure;

  /** Where the cursor came from. It means nothing to another server, or to a restarted one. */
  private @Nullable Link issuer;

  Scan(Redis redis, Caller caller, String pattern, int keysPerStep) {
    this.redis = redis;
    this.caller = caller;
    this.keysPerStep = keysPerStep;
    this.pattern = pattern;
  }

  /** The layout is read anew each time, so a master that takes over meanwhile is scanned too. */
  private Optional<Address> unfinished() {
    return redis.layout().masters.stream().filter(master -> !finished.contains(master)).findFirst();
  }

  @Override
  public boolean hasNext() {
    return unfinished().isPresent() || failure != null;
  }

  @Override
  public List<Name> next() {
    Address master = unfinished().orElse(null);
    if (master == null && failure != null) {
      throw failure;
    } else if (master == null) {
      return List.of(); // The layout has changed since hasNext.
    }
    Call call = new Call(redis, caller, Request.scan(cursor, pattern, keysPerStep), master);
    List<?> reply;
    try {
      reply = Replies.list(call.send().reply());
    } catch (UnavailableException e) {
      failure = e;
      finished.add(master);
      cursor = START;
      return List.of();
    }
    boolean continuous = cursor.equals(START) || call.link() == issuer;
    issuer = call.link();
    cursor = continuous ? Replies.text(reply.get(0)) : START;
    if (continuous && cursor.equals(START)) {
      finished.add(master);
    }
    return Replies.list(reply.get(1)).stream().map(key -> new Name(Replies.bytes(key))).toList();
  }
}
