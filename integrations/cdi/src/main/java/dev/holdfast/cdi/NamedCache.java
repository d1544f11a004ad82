package dev.holdfast.cdi;

import jakarta.enterprise.util.Nonbinding;
import jakarta.inject.Qualifier;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Selects the {@link javax.cache.Cache} or {@link dev.holdfast.HoldfastCache} to inject. If the
 * application's manager has no cache of that name yet, it creates one from its settings.
 *
 * <pre>
 * &#64;Inject &#64;NamedCache("prices") Cache&lt;String, BigDecimal&gt; prices;
 * </pre>
 */
@Documented
@Qualifier
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD, ElementType.PARAMETER})
public @interface NamedCache {

  /** The cache's name. */
  @Nonbinding
  String value();
}
