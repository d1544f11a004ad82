/**
 * Caffeine's {@code caffeine.jcache} section, its configuration objects and the classes written for
 * it. Not an API; start at {@link dev.holdfast.compat.caffeine.CaffeineFile}.
 */
@NullMarked
package dev.holdfast.compat.caffeine;

import org.jspecify.annotations.NullMarked;
