/** Caches that are larger than their part of the heap. */
@NullMarked
package dev.holdfast.benchmarks.tiers;

import org.jspecify.annotations.NullMarked;
