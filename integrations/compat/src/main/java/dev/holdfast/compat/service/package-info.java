/** What the provider finds of this jar. Not an API. */
@NullMarked
package dev.holdfast.compat.service;

import org.jspecify.annotations.NullMarked;
