/** A book catalogue on Spring Boot, cached by Holdfast and watched in Actuator. */
@NullMarked
package dev.holdfast.examples.spring;

import org.jspecify.annotations.NullMarked;
