/** Sends the same traffic to differently cached shops, and prints what each cache saved. */
@NullMarked
package dev.holdfast.examples.hibernate.demo;

import org.jspecify.annotations.NullMarked;
