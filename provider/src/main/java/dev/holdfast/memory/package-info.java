/** Estimates how much heap keys and values take, by reflection and public methods alone. */
@NullMarked
package dev.holdfast.memory;

import org.jspecify.annotations.NullMarked;
