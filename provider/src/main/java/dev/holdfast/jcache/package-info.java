/**
 * JCache on the core: manager, cache, events, loader and writer, JMX. Start at {@link
 * dev.holdfast.jcache.LocalCache} for reads and {@link dev.holdfast.jcache.Writes} for writes.
 */
@NullMarked
package dev.holdfast.jcache;

import org.jspecify.annotations.NullMarked;
