/**
 * Off-heap and disk tiers. They need no code: add this jar, and set {@code off-heap} or {@code
 * disk}.
 */
@NullMarked
package dev.holdfast.tiers;

import org.jspecify.annotations.NullMarked;
