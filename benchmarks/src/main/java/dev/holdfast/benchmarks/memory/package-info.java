/** Measures the heap that a cache takes beyond its keys and values. */
@NullMarked
package dev.holdfast.benchmarks.memory;

import org.jspecify.annotations.NullMarked;
