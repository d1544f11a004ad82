/** Opens Holdfast, its peers and the references with equivalent settings. */
@NullMarked
package dev.holdfast.benchmarks.caches;

import org.jspecify.annotations.NullMarked;
