/**
 * Ehcache 3's XML, its configuration objects and the classes written for it. Not an API; start at
 * {@link dev.holdfast.compat.ehcache.EhcacheFile}.
 */
@NullMarked
package dev.holdfast.compat.ehcache;

import org.jspecify.annotations.NullMarked;
