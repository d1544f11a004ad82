package dev.holdfast;

import static java.util.Objects.requireNonNull;

/**
 * A {@link Fetcher}'s answer: a value, and whether and how to cache it.
 *
 * @param <V> the type of the value
 */
public final class Fetched<V> {
  private final V value;
  private final EntryOptions options;
  private final boolean cached;

  private Fetched(V value, EntryOptions options, boolean cached) {
    this.value = requireNonNull(value, "value is null; a fetcher that finds nothing returns null");
    this.options = requireNonNull(options, "options is null");
    this.cached = cached;
  }

  /** Caches the value by the cache's settings. */
  public static <V> Fetched<V> of(V value) {
    return of(value, EntryOptions.defaults());
  }

  /** Caches the value with its own time to live or weight. */
  public static <V> Fetched<V> of(V value, EntryOptions options) {
    return new Fetched<>(value, options, true);
  }

  /** Gives the value to the waiting callers only. It is released when their leases close. */
  public static <V> Fetched<V> uncached(V value) {
    return new Fetched<>(value, EntryOptions.defaults(), false);
  }

  /** Returns the value. */
  public V value() {
    return value;
  }

  /** Returns the options to store the value with. */
  public EntryOptions options() {
    return options;
  }

  /** Returns whether the value is to be stored. */
  public boolean isCached() {
    return cached;
  }
}
