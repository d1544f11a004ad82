/** Holdfast behind Spring's cache annotations and Hibernate, on Spring Boot 3.5 and 4. */
@NullMarked
package dev.holdfast.spring.boot.starter;

import org.jspecify.annotations.NullMarked;
