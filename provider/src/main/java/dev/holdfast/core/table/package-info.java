/**
 * Hashing, and hash tables that are read without a lock. Start at {@link
 * dev.holdfast.core.table.Table}.
 */
@NullMarked
package dev.holdfast.core.table;

import org.jspecify.annotations.NullMarked;
