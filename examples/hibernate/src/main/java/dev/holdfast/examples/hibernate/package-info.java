/** A bookshop on Hibernate. Nothing in it names Holdfast: being on the class path is enough. */
@NullMarked
package dev.holdfast.examples.hibernate;

import org.jspecify.annotations.NullMarked;
