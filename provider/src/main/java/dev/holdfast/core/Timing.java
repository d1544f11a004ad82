package dev.holdfast.core;

import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * How a cache treats time. Durations are in nanoseconds.
 *
 * @param clock the source of nanoseconds, or null for the system's
 * @param housekeeping whether a thread reclaims expired entries, or else writers do
 * @param renewedByReads whether a read may move an entry's deadline
 * @param maxAge how far past its write reads may move it, or {@link Clock#NEVER}
 * @param refreshAfter the age at which a read reloads an entry, or {@link Clock#NEVER}
 * @param grace how long an expired entry is kept, hidden, in case its reload fails
 */
public record Timing(
    @Nullable LongSupplier clock,
    boolean housekeeping,
    boolean renewedByReads,
    long maxAge,
    long refreshAfter,
    long grace) {}
