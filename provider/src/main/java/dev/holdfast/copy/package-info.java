/**
 * Store by value: copies that equal a Java serialization round trip. Start at {@link
 * dev.holdfast.copy.Copier}.
 */
@NullMarked
package dev.holdfast.copy;

import org.jspecify.annotations.NullMarked;
