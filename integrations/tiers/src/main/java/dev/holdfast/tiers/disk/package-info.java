/**
 * Regions in files, which docs/tiers-format.md describes and later releases must keep. Not an API.
 */
@NullMarked
package dev.holdfast.tiers.disk;

import org.jspecify.annotations.NullMarked;
