/** Replays recorded keys to measure hit ratios. */
@NullMarked
package dev.holdfast.benchmarks.replay;

import org.jspecify.annotations.NullMarked;
