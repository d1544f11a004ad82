/**
 * What the write path asks of any place that entries live in. Start at {@link
 * dev.holdfast.store.Store}.
 */
@NullMarked
package dev.holdfast.store;

import org.jspecify.annotations.NullMarked;
