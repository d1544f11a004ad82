package dev.holdfast.copy;

import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What copying has to know of Hibernate, by name, since it may be absent. */
final class Hibernate {
  /**
   * Hibernate compares its descriptions of types by identity, and a reference entry exists so that
   * its entity is shared. Hibernate changes none of them once they are in use. Its proxies of large
   * objects lose their content when serialized.
   */
  private static final Set<String> NEVER_COPIED =
      Set.of(
          "org.hibernate.cache.spi.entry.ReferenceCacheEntryImpl",
          "org.hibernate.engine.jdbc.WrappedBlob", // Before Hibernate 7.
          "org.hibernate.engine.jdbc.WrappedClob",
          "org.hibernate.engine.jdbc.proxy.WrappedBlob",
          "org.hibernate.engine.jdbc.proxy.WrappedClob",
          "org.hibernate.sql.results.jdbc.internal.CachedJdbcValuesMetadata",
          "org.hibernate.type.Type",
          "org.hibernate.type.descriptor.java.JavaType",
          "org.hibernate.type.descriptor.jdbc.JdbcType");

  private Hibernate() {}

  static boolean isNeverCopied(@Nullable Class<?> type) {
    return type != null
        && (NEVER_COPIED.contains(type.getName())
            || isNeverCopied(type.getSuperclass())
            || Arrays.stream(type.getInterfaces()).anyMatch(Hibernate::isNeverCopied));
  }

  /** Returns whether Hibernate made this key or value for a region, apart from any entity. */
  static boolean madeForCache(Object value) {
    return value.getClass().getName().startsWith("org.hibernate.cache.");
  }

  /**
   * Returns whether the class may be an entity or an embeddable, whose final fields Hibernate
   * writes to. One that is mapped in XML shows only by its constructor without parameters.
   */
  static boolean mayWriteTo(Class<?> type) {
    return Arrays.stream(type.getDeclaredConstructors()).anyMatch(it -> it.getParameterCount() == 0)
        || Arrays.stream(type.getAnnotations())
            .anyMatch(it -> it.annotationType().getPackageName().endsWith(".persistence"));
  }
}
