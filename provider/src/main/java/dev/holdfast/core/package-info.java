/**
 * The segmented, reference-counted store. It knows nothing of JCache. Start at {@link
 * dev.holdfast.core.Core}, then read {@link dev.holdfast.core.Entry} for an entry's life cycle.
 */
@NullMarked
package dev.holdfast.core;

import org.jspecify.annotations.NullMarked;
