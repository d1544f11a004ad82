/** What the commands share: their arguments, their errors and their tables of results. */
@NullMarked
package dev.holdfast.benchmarks.cli;

import org.jspecify.annotations.NullMarked;
