/**
 * Keys and values as a tier stores them. Not an API; start at {@link
 * dev.holdfast.tiers.encoding.Encoding}.
 */
@NullMarked
package dev.holdfast.tiers.encoding;

import org.jspecify.annotations.NullMarked;
