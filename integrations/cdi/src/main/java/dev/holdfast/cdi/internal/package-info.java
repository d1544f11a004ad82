/**
 * Not API: what is public here is so only because a container has to reach it.
 *
 * <p>At deployment, {@code Deployment} checks each annotated method and binds the interceptors to
 * it. At its first call, {@link dev.holdfast.cdi.internal.Operations} reads the annotation into an
 * operation, which serves that call and all later ones.
 */
@NullMarked
package dev.holdfast.cdi.internal;

import org.jspecify.annotations.NullMarked;
