/** Generated traffic, in which a miss is not always followed by a put. */
@NullMarked
package dev.holdfast.benchmarks.traffic;

import org.jspecify.annotations.NullMarked;
