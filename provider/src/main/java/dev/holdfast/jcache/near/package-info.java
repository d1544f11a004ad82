/**
 * What a cache whose entries live elsewhere keeps on the heap. Start at {@link
 * dev.holdfast.jcache.near.NearCache}.
 */
@NullMarked
package dev.holdfast.jcache.near;

import org.jspecify.annotations.NullMarked;
