/**
 * Records of bytes, appended to regions and found by their keys' codes. It runs no user code but an
 * injected clock. Not an API; start at {@link dev.holdfast.tiers.records.Tier}.
 */
@NullMarked
package dev.holdfast.tiers.records;

import org.jspecify.annotations.NullMarked;
