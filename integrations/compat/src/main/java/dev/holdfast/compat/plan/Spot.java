package dev.holdfast.compat.plan;

import dev.holdfast.settings.Foreign;
import javax.cache.CacheException;

/** Where something was configured: a file, a line of one, or a cache's code. */
public record Spot(String text, boolean isFile) {
  public Spot(String file) {
    this(file, true);
  }

  public static Spot ofCache(String cacheName) {
    return new Spot("Cache \"" + cacheName + "\"", false);
  }

  public Spot atLine(int line) {
    return line > 0 ? new Spot(text + ", line " + line) : this;
  }

  public Foreign.Line gives(Object value) {
    return new Foreign.Line(value.toString(), text);
  }

  public CacheException refusal(String causeAndWayOut) {
    return new CacheException(
        (isFile ? "Cannot read settings from " : "") + text + ": " + causeAndWayOut);
  }
}
