/** Holdfast on Redis beside Redisson's JCache, on one server. */
@NullMarked
package dev.holdfast.benchmarks.redis;

import org.jspecify.annotations.NullMarked;
