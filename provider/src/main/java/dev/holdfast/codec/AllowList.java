package dev.holdfast.codec;

import java.io.ObjectInputFilter;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What may be deserialized: what a setting lists, the cache's types, and plain data. */
public final class AllowList {
  private static final int DEFAULT_MAX_BYTES = 8 << 20;
  private static final int DEFAULT_MAX_DEPTH = 32;

  /**
   * A hash table asks for several slots for each element that the stream holds, and has a minimum.
   */
  private static final int SLOTS_PER_BYTE = 8;

  private static final int SMALL_ARRAY = 1024;

  /** It claims the array that it stands for, and makes none. Each element counts as a byte. */
  static final Class<?> COPIES = Collections.nCopies(2, 0).getClass();

  private static final List<String> BUILT_IN =
      List.of(
          "java.lang.*",
          "java.math.*",
          "java.time.**",
          "java.util.*",
          "java.util.concurrent.*",
          "java.util.concurrent.atomic.*",
          "java.util.concurrent.locks.*",
          "java.io.Serializable",
          "java.net.URI",
          "java.sql.Date",
          "java.sql.Time",
          "java.sql.Timestamp",
          "sun.util.calendar.ZoneInfo",
          "dev.holdfast.cdi.**",
          Unpaged.class.getName(),
          "org.hibernate.cache.**",
          "!org.hibernate.type.ComponentType", // It calls getters, and no cache entry holds one.
          "org.hibernate.type.**",
          "org.hibernate.dialect.type.*",
          "org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer$*",
          "org.hibernate.internal.util.MarkerObject",
          "org.hibernate.internal.util.compare.*",
          "org.hibernate.property.access.internal.PropertyAccessStrategyBackRefImpl$1",
          "org.hibernate.query.internal.QueryParameterBindingsImpl$ParameterBindingsMementoImpl",
          "org.hibernate.sql.results.jdbc.internal.CachedJdbcValuesMetadata",
          "org.springframework.cache.interceptor.SimpleKey",
          "org.springframework.cache.support.NullValue",
          "org.springframework.data.domain.*",
          "org.springframework.data.jpa.domain.JpaSort*");

  final int maxBytes;
  public final int maxDepth;
  private final String settingName;

  /** What the patterns say of a class. Trying them costs more than writing a small object. */
  private final ClassValue<ObjectInputFilter.Status> verdicts;

  /**
   * Whether all that is ever read was written through this very list, which admits its packages.
   */
  final boolean onlyOwnWrites;

  private final Set<String> writtenPackages = ConcurrentHashMap.newKeySet();

  private record Question(
      Class<?> serialClass, long arrayLength, long depth, long references, long streamBytes)
      implements ObjectInputFilter.FilterInfo {}

  /** The configuration has checked the setting's syntax. The first pattern that matches decides. */
  public AllowList(
      String settingName, String setting, List<Class<?>> ownTypes, boolean onlyOwnWrites) {
    this.settingName = settingName;
    this.onlyOwnWrites = onlyOwnWrites;
    List<String> all = new ArrayList<>();
    Map<String, Integer> limits = new HashMap<>();
    for (String item : setting.split("[,;]", -1)) {
      String[] parts = item.strip().split("=", 2);
      if (parts.length == 2) {
        limits.put(parts[0], Integer.valueOf(parts[1]));
      } else {
        all.add(parts[0]);
      }
    }
    for (Class<?> own : ownTypes) {
      for (Class<?> type = elementOf(own); type != null; type = type.getSuperclass()) {
        all.add(type.getName());
      }
    }
    all.addAll(BUILT_IN);
    this.maxBytes = limits.getOrDefault("maxbytes", DEFAULT_MAX_BYTES);
    this.maxDepth = limits.getOrDefault("maxdepth", DEFAULT_MAX_DEPTH);
    this.verdicts = verdictsOf(ObjectInputFilter.Config.createFilter(String.join(";", all)));
  }

  private static ClassValue<ObjectInputFilter.Status> verdictsOf(ObjectInputFilter patterns) {
    return new ClassValue<>() {
      @Override
      protected ObjectInputFilter.Status computeValue(Class<?> type) {
        return patterns.checkInput(new Question(type, -1, 0, 0, 0));
      }
    };
  }

  private static Class<?> elementOf(Class<?> type) {
    return type.isArray() ? elementOf(type.getComponentType()) : type;
  }

  public void checkSize(int bytes) throws Refusal {
    if (bytes > maxBytes) {
      throw new Refusal(
          "it takes "
              + bytes
              + " bytes, over the limit of "
              + maxBytes
              + "; raise maxbytes in "
              + settingName);
    }
  }

  /** Checks a class that is being written. */
  public void checkWritten(Class<?> type) throws Refusal {
    if (onlyOwnWrites && !writtenPackages.contains(type.getPackageName())) {
      writtenPackages.add(type.getPackageName());
    }
    checkClass(type);
  }

  /** A proxy's name changes from run to run, so it goes by its interfaces and its handler. */
  public void checkClass(Class<?> type) throws Refusal {
    Class<?> element = elementOf(type);
    boolean admitted =
        switch (verdicts.get(element)) {
          case ALLOWED -> true;
          case REJECTED -> false;
          case UNDECIDED ->
              element.isPrimitive()
                  || Enum.class.isAssignableFrom(element)
                  || Proxy.isProxyClass(element)
                  || writtenPackages.contains(element.getPackageName());
        };
    if (!admitted) {
      throw new Refusal(
          "class %s is not on the allow-list; admit it with %s=%s%s"
              .formatted(
                  element.getName(),
                  settingName,
                  element.getName(),
                  element.getPackageName().isEmpty()
                      ? ""
                      : ", or its package with "
                          + settingName
                          + "="
                          + element.getPackageName()
                          + ".**"));
    }
  }

  /** Checks one step of reading a stream of that many bytes. */
  void check(ObjectInputFilter.FilterInfo step, int bytes) throws Refusal {
    if (step.depth() > maxDepth) {
      throw new Refusal(
          "it is nested more than " + maxDepth + " deep; raise maxdepth in " + settingName);
    }
    boolean isBeyondBytes = step.arrayLength() > SMALL_ARRAY + (long) SLOTS_PER_BYTE * bytes;
    if (isBeyondBytes && isAskedByCopies()) {
      checkSize((int) step.arrayLength());
    } else if (isBeyondBytes) {
      throw new Refusal(
          "its "
              + bytes
              + " bytes claim to hold "
              + step.arrayLength()
              + " elements; remove the entry");
    }
    if (step.serialClass() != null) {
      checkClass(step.serialClass());
    }
  }

  private static boolean isAskedByCopies() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .map(StackWalker.StackFrame::getClassName)
                    .dropWhile(
                        name -> name.startsWith("dev.holdfast.") || name.startsWith("java.io."))
                    .findFirst()
                    .filter(COPIES.getName()::equals)
                    .isPresent());
  }
}
