package dev.holdfast.core.entry;

/**
 * How a cache treats time. Durations are in nanoseconds.
 *
 * @param housekeeping whether a thread reclaims expired entries, or else writers do
 * @param renewedByReads whether a read may move an entry's deadline
 * @param maxAge how far past its write reads may move it, or {@link Clock#NEVER}
 * @param refreshAfter the age at which a read reloads an entry, or {@link Clock#NEVER}
 * @param grace how long an expired entry is kept, hidden, in case its reload fails
 */
public record Timing(
    Clock clock,
    boolean housekeeping,
    boolean renewedByReads,
    long maxAge,
    long refreshAfter,
    long grace) {}
