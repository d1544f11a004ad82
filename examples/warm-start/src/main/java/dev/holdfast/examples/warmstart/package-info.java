/** A cache on disk that outlives its process. */
@NullMarked
package dev.holdfast.examples.warmstart;

import org.jspecify.annotations.NullMarked;
