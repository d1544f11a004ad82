/** The JMH benchmarks, and the commands that run them. */
@NullMarked
package dev.holdfast.benchmarks.speed;

import org.jspecify.annotations.NullMarked;
