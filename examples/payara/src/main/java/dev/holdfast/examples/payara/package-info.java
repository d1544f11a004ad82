/** A bookshop on Payara Micro, cached through annotations and injection. */
@NullMarked
package dev.holdfast.examples.payara;

import org.jspecify.annotations.NullMarked;
