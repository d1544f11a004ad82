/**
 * A cache on a tier, with copies of its hot entries on the heap. Not an API; start at {@code
 * TieredCache}.
 */
@NullMarked
package dev.holdfast.tiers.cache;

import org.jspecify.annotations.NullMarked;
