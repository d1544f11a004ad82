/**
 * The cache on this heap: its reads, loads, leases and reservations. Start at {@link
 * dev.holdfast.jcache.local.LocalCache}.
 */
@NullMarked
package dev.holdfast.jcache.local;

import org.jspecify.annotations.NullMarked;
