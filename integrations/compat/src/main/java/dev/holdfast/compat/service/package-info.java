/** What the provider and Spring Boot find of this jar. Not an API. */
@NullMarked
package dev.holdfast.compat.service;

import org.jspecify.annotations.NullMarked;
