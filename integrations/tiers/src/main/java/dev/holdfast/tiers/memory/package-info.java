/** Regions outside the heap. Not an API. */
@NullMarked
package dev.holdfast.tiers.memory;

import org.jspecify.annotations.NullMarked;
