/** Entries, their queues and their deadlines. Start at {@link dev.holdfast.core.entry.Entry}. */
@NullMarked
package dev.holdfast.core.entry;

import org.jspecify.annotations.NullMarked;
