package dev.holdfast.memory;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where an entry ends: what it may refer to without keeping it alive. Libraries go by name. */
final class Borders {
  private static final Set<String> SHARED =
      Set.of(
          "java.lang.ClassLoader",
          "java.lang.Enum",
          "java.lang.Module",
          "java.lang.Package",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.Boolean",
          "java.lang.Byte",
          "java.lang.annotation.Annotation",
          "java.lang.invoke.MethodHandle",
          "java.lang.reflect.Member",
          "java.lang.reflect.Type",
          "java.nio.charset.Charset",
          "java.nio.file.FileSystem",
          "java.sql.Connection",
          "java.time.Clock",
          "java.time.ZoneId",
          "java.time.chrono.Chronology",
          "java.util.Currency",
          "java.util.Locale",
          "java.util.TimeZone",
          "java.util.concurrent.Executor",
          "java.util.logging.Logger",
          "javax.cache.Cache",
          "javax.cache.CacheManager",
          "javax.sql.DataSource",
          "jakarta.enterprise.inject.spi.Bean",
          "jakarta.enterprise.inject.spi.BeanManager",
          "jakarta.persistence.EntityManager",
          "jakarta.persistence.EntityManagerFactory",
          "jakarta.servlet.ServletContext",
          "com.fasterxml.jackson.core.TreeCodec",
          "com.google.protobuf.Descriptors$GenericDescriptor",
          "io.quarkus.arc.ClientProxy",
          "org.apache.commons.logging.Log",
          "org.apache.logging.log4j.Logger",
          "org.eclipse.persistence.sessions.Session",
          "org.jboss.weld.proxy.WeldClientProxy",
          "org.slf4j.Logger",
          "org.springframework.aop.SpringProxy",
          "org.springframework.beans.factory.BeanFactory",
          "org.springframework.core.ResolvableType",
          "tools.jackson.core.TreeCodec");

  /** All else of Hibernate's belongs to a session or describes the mapping. */
  private static final Pattern HIBERNATES_DATA =
      Pattern.compile(
          "org\\.hibernate\\.((cache|collection|proxy)\\..*|.*(Memento|Tuple|Cached|[BC]lob|Stream)[^.]*)");

  private Borders() {}

  static boolean isShared(Class<?> type) {
    String name = type.getName();
    return isListed(type)
        || (name.startsWith("org.hibernate.") && !HIBERNATES_DATA.matcher(name).matches());
  }

  private static boolean isListed(@Nullable Class<?> type) {
    return type != null
        && (SHARED.contains(type.getName())
            || isListed(type.getSuperclass())
            || Arrays.stream(type.getInterfaces()).anyMatch(Borders::isListed));
  }

  /** Hibernate's keys and entries refer to the mapping's names, and to the SQL of cached plans. */
  static boolean mayHoldSharedText(Field field) {
    return field.getType() == String.class
        && field.getDeclaringClass().getName().startsWith("org.hibernate.cache.");
  }
}
