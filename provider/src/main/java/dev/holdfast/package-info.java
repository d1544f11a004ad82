/**
 * Holdfast's public API. Plain JCache needs none of it: start at {@link dev.holdfast.HoldfastCache}
 * for leases, fetching and per-entry options, and at {@link dev.holdfast.HoldfastConfiguration} to
 * bound a cache in code.
 */
@NullMarked
package dev.holdfast;

import org.jspecify.annotations.NullMarked;
