/**
 * Threads, waits, counters and the log: what any cache needs to run. It knows nothing of entries.
 */
@NullMarked
package dev.holdfast.runtime;

import org.jspecify.annotations.NullMarked;
