/**
 * What every kind of cache shares: the one write path, events and configuration. Start at {@link
 * dev.holdfast.jcache.Writes}.
 */
@NullMarked
package dev.holdfast.jcache;

import org.jspecify.annotations.NullMarked;
