/**
 * Runs Holdfast on Ehcache's and Caffeine's configuration. That needs no code: add this jar. {@link
 * dev.holdfast.compat.Convert} is the way out of it.
 */
@NullMarked
package dev.holdfast.compat;

import org.jspecify.annotations.NullMarked;
