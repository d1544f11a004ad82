/** Two small programs: one in plain JCache, and one that leases open files. */
@NullMarked
package dev.holdfast.examples.quickstart;

import org.jspecify.annotations.NullMarked;
