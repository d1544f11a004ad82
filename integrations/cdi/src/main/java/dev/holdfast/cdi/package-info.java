/**
 * The JCache annotations and cache injection for Jakarta CDI 4.
 *
 * <p>With this jar in an application, the annotations of {@code javax.cache.annotation} work on its
 * beans, and it can inject the {@link javax.cache.CacheManager}, the {@link
 * javax.cache.spi.CachingProvider} and any {@linkplain dev.holdfast.cdi.NamedCache named cache}.
 */
@NullMarked
package dev.holdfast.cdi;

import org.jspecify.annotations.NullMarked;
