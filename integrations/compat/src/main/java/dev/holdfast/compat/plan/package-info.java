/**
 * What any provider's file comes to in Holdfast's settings. Not an API; start at {@link
 * dev.holdfast.compat.plan.Plan}.
 */
@NullMarked
package dev.holdfast.compat.plan;

import org.jspecify.annotations.NullMarked;
