package dev.holdfast.redis.client;

import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What to ask of the server that owns some keys, all of one slot. It is set up, then only read. */
public final class Request {
  private final CommandType type;
  private final @Nullable Script script;
  private final List<Name> keys;
  private final Object[] arguments;

  boolean repeatable;
  boolean tracked;

  private Request(CommandType type, @Nullable Script script, List<Name> keys, Object... arguments) {
    this.type = type;
    this.script = script;
    this.keys = keys;
    this.arguments = arguments;
  }

  public static Request get(Name key) {
    return new Request(CommandType.GET, null, List.of(key)).repeatable();
  }

  public static Request timeToLive(Name key) {
    return new Request(CommandType.PTTL, null, List.of(key)).repeatable();
  }

  public static Request unlink(Name... keys) {
    return new Request(CommandType.UNLINK, null, List.of(keys)).repeatable();
  }

  static Request touch(List<Name> keys) {
    return new Request(CommandType.TOUCH, null, keys).repeatable();
  }

  public static Request run(Script script, List<Name> keys, Object... arguments) {
    return new Request(CommandType.EVALSHA, script, keys, arguments);
  }

  static Request scan(String cursor, String pattern, int count) {
    return new Request(CommandType.SCAN, null, List.of(), cursor, "MATCH", pattern, "COUNT", count)
        .repeatable();
  }

  /** Says that running twice does no harm, so that it may be sent again if its reply is lost. */
  public Request repeatable() {
    repeatable = true;
    return this;
  }

  /** Has the server say when the keys next change. */
  public Request tracked() {
    tracked = true;
    return this;
  }

  boolean isScript() {
    return script != null;
  }

  public Name firstKey() {
    return keys.get(0);
  }

  Wire toWire(Link link, boolean withSource) {
    List<Object> all = new ArrayList<>();
    if (script != null) {
      all.add(withSource ? script.source : script.sha);
      all.add(keys.size());
    }
    all.addAll(keys);
    if (script != null) {
      all.add(link.id);
    }
    Collections.addAll(all, arguments);
    return Wire.of(withSource ? CommandType.EVAL : type, all.toArray());
  }
}
