/** What a full segment evicts. Start at {@link dev.holdfast.core.policy.Policy}. */
@NullMarked
package dev.holdfast.core.policy;

import org.jspecify.annotations.NullMarked;
