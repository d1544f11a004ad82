/**
 * JCache on Redis: the store under the provider's write path, reads, loads and events. Not an API.
 */
@NullMarked
package dev.holdfast.redis.cache;

import org.jspecify.annotations.NullMarked;
