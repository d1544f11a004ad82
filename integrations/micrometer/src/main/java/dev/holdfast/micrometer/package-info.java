/** Reports Holdfast's caches to Micrometer. */
@NullMarked
package dev.holdfast.micrometer;

import org.jspecify.annotations.NullMarked;
