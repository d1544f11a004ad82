/**
 * The local store: all that shares the segment lock. It knows nothing of JCache. Start at {@link
 * dev.holdfast.core.Core}.
 */
@NullMarked
package dev.holdfast.core;

import org.jspecify.annotations.NullMarked;
