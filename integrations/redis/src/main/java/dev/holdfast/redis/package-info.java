/**
 * Keeps Holdfast's caches in Redis. The {@code redis} setting switches it on; only a replacement
 * {@link dev.holdfast.redis.Codec} needs code.
 */
@NullMarked
package dev.holdfast.redis;

import org.jspecify.annotations.NullMarked;
