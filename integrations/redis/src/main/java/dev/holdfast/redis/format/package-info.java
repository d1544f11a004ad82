/**
 * The stored format, which docs/redis-format.md describes and later releases must keep. Not an API.
 */
@NullMarked
package dev.holdfast.redis.format;

import org.jspecify.annotations.NullMarked;
