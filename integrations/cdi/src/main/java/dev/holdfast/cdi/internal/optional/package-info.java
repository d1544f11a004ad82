/**
 * Not API: what refers to libraries that an application may lack. {@code beans.xml} keeps
 * containers from loading it.
 */
@NullMarked
package dev.holdfast.cdi.internal.optional;

import org.jspecify.annotations.NullMarked;
