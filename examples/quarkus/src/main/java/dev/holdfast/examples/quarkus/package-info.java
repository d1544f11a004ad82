/** A bookshop on Quarkus, with Holdfast behind annotations and Hibernate. */
@NullMarked
package dev.holdfast.examples.quarkus;

import org.jspecify.annotations.NullMarked;
