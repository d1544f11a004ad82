package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.optional.ConfigSettings;
import javax.cache.CacheException;

/** Says which of the libraries behind the {@code optional} package the application has. */
public final class Libraries {
  private Libraries() {}

  /** Returns whether MicroProfile Config is there, with an implementation. */
  public static boolean hasConfig() {
    return has("org.eclipse.microprofile.config.spi.ConfigProviderResolver")
        && ConfigSettings.isAvailable();
  }

  /**
   * Returns whether the settings give the manager to Hibernate, and fails if that cannot use it.
   */
  public static boolean servesHibernate() {
    boolean asked = hasConfig() && ConfigSettings.servesHibernate();
    if (asked && !has("org.hibernate.cache.jcache.internal.JCacheRegionFactory")) {
      throw new CacheException(
          ConfigSettings.HIBERNATE
              + " is true, but Hibernate's JCache module is missing; add org.hibernate.orm:hibernate-jcache at Hibernate's version");
    }
    return asked;
  }

  static boolean has(String className) {
    try {
      Class.forName(className, false, Libraries.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException absent) {
      return false;
    }
  }
}
