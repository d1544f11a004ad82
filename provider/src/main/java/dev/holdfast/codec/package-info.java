/**
 * Keys and values as bytes, for Redis and the tiers: what may be read, and when it is outdated.
 * Start at {@link dev.holdfast.codec.Payloads}.
 */
@NullMarked
package dev.holdfast.codec;

import org.jspecify.annotations.NullMarked;
