package dev.holdfast.codec;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * Describes how Hibernate lays out what it keeps in one region: every property, in order, with its
 * type and columns. It goes by reflection, since Hibernate may be absent or in another class
 * loader. The methods that it calls are those of Hibernate 6 and 7.
 */
final class Mapping {
  private final Map<String, Object> entities = new TreeMap<>();
  private final Map<String, Object> collections = new TreeMap<>();

  private Mapping(Object sessionFactory) throws ReflectiveOperationException {
    Object model = get(sessionFactory, "getMappingMetamodel");
    for (Object entity : all(model, "forEachEntityDescriptor")) {
      entities.put(String.valueOf(get(entity, "getEntityName")), entity);
    }
    for (Object collection : all(model, "forEachCollectionDescriptor")) {
      collections.put(String.valueOf(get(collection, "getRole")), collection);
    }
  }

  /** Returns a live view of that Hibernate's open session factories. */
  static Collection<?> factories(ClassLoader hibernate) throws ReflectiveOperationException {
    Class<?> type = Class.forName("org.hibernate.internal.SessionFactoryRegistry", true, hibernate);
    return ((Map<?, ?>) field(type.getField("INSTANCE").get(null), "sessionFactoryMap")).values();
  }

  /** Describes each factory's region on the cache. Several share one for their queries. */
  static SortedSet<String> describe(Collection<?> factories, Predicate<Cache<?, ?>> isTheCache)
      throws ReflectiveOperationException {
    SortedSet<String> regions = new TreeSet<>();
    for (Object factory : factories) {
      Object caching = find(factory, "getCache"); // Null while the factory is being built.
      if (caching != null && find(caching, "getCacheRegionNames") instanceof Collection<?> names) {
        for (Object name : names) {
          Object region = call(caching, "getRegion", String.class, name);
          if (region != null
              && cacheOf(region) instanceof Cache<?, ?> cache
              && isTheCache.test(cache)) {
            regions.add(new Mapping(factory).describe(region));
          }
        }
      }
    }
    return regions;
  }

  private static @Nullable Object cacheOf(Object region) throws ReflectiveOperationException {
    Object storage = ifDeclared(region, "getCacheStorageAccess");
    storage = storage != null ? storage : ifDeclared(region, "getStorageAccess");
    return storage == null ? null : ifDeclared(storage, "getUnderlyingCache");
  }

  /** A region that has no entity or collection of its own holds the results of any query. */
  private String describe(Object region) throws ReflectiveOperationException {
    List<Object> own = new ArrayList<>();
    List<Object> all = new ArrayList<>();
    for (Object entity : entities.values()) {
      all.add(entity(entity));
      if (isIn(region, entity, "getCacheAccessStrategy")
          || isIn(region, entity, "getNaturalIdCacheAccessStrategy")) {
        own.add(all.get(all.size() - 1));
      }
    }
    for (Object collection : collections.values()) {
      all.add(collection(collection));
      if (isIn(region, collection, "getCacheAccessStrategy")) {
        own.add(all.get(all.size() - 1));
      }
    }
    return (own.isEmpty() ? all : own).toString();
  }

  private static boolean isIn(Object region, Object persister, String strategy)
      throws ReflectiveOperationException {
    Object access = find(persister, strategy);
    return access != null && region.equals(get(access, "getRegion"));
  }

  private String entity(Object entity) throws ReflectiveOperationException {
    String[] names = (String[]) get(entity, "getPropertyNames");
    List<Object> columns = new ArrayList<>();
    for (int i = 0; i < names.length; i++) {
      columns.add(columns(call(entity, "getAttributeMapping", int.class, i)));
    }
    return text(
        get(entity, "getEntityName"),
        type(get(entity, "getIdentifierType")),
        columns(get(entity, "getIdentifierMapping")),
        names,
        types(get(entity, "getPropertyTypes")),
        columns.toArray(),
        get(entity, "getPropertyLaziness"),
        find(entity, "getNaturalIdentifierProperties"),
        layout(entity));
  }

  private String collection(Object collection) throws ReflectiveOperationException {
    Object attribute = get(collection, "getAttributeMapping");
    return text(
        get(collection, "getRole"),
        type(get(collection, "getCollectionType")),
        type(find(collection, "getIndexType")),
        type(get(collection, "getElementType")),
        type(get(collection, "getKeyType")),
        columns(get(get(attribute, "getKeyDescriptor"), "getKeyPart")),
        columns(find(attribute, "getIndexDescriptor")),
        columns(get(attribute, "getElementDescriptor")),
        layout(collection));
  }

  /** Returns the table, and the column or formula, of each value that the part is read from. */
  private static List<String> columns(@Nullable Object part) throws ReflectiveOperationException {
    if (part == null) {
      return List.of();
    }
    Class<?> visitor =
        Class.forName(
            "org.hibernate.metamodel.mapping.SelectableConsumer",
            false,
            part.getClass().getClassLoader());
    List<String> columns = new ArrayList<>();
    InvocationHandler visit =
        (proxy, method, arguments) -> {
          if (method.isDefault()) {
            return InvocationHandler.invokeDefault(proxy, method, arguments);
          }
          Object column = arguments[1];
          columns.add(
              text(
                  find(column, "getContainingTableExpression"),
                  find(column, "getSelectionExpression"),
                  find(column, "getCustomReadExpression")));
          return null;
        };
    call(
        part,
        "forEachSelectable",
        visitor,
        Proxy.newProxyInstance(visitor.getClassLoader(), new Class<?>[] {visitor}, visit));
    return columns;
  }

  /** Whether it is cached as an array or a map, and whether its region holds soft locks. */
  private static String layout(Object persister) throws ReflectiveOperationException {
    Object access = find(persister, "getCacheAccessStrategy");
    return access == null
        ? "uncached"
        : text(
            get(access, "getAccessType"),
            get(persister, "getCacheEntryStructure").getClass().getName());
  }

  private List<String> types(Object array) throws ReflectiveOperationException {
    List<String> all = new ArrayList<>();
    for (Object type : (Object[]) array) {
      all.add(type(type));
    }
    return all;
  }

  /** A type's own name will not do: it may have a number that depends on the order of loading. */
  private String type(@Nullable Object type) throws ReflectiveOperationException {
    if (type == null) {
      return "none";
    } else if ((Boolean) get(type, "isComponentType")) {
      return text(get(type, "getPropertyNames"), types(get(type, "getSubtypes")));
    } else if ((Boolean) get(type, "isEntityType")) {
      Object name = get(type, "getAssociatedEntityName");
      Object target = entities.get(name.toString());
      return text(name, target == null ? null : type(get(target, "getIdentifierType")));
    }
    Object jdbc = ifDeclared(type, "getJdbcType");
    Object converter = ifDeclared(type, "getValueConverter");
    Object converterType = converter == null ? null : ifDeclared(converter, "getConverterJavaType");
    return text(
        find(type, "getReturnedClass"),
        jdbc == null ? null : get(jdbc, "getJdbcTypeCode"),
        converterType == null ? null : get(converterType, "getJavaType"));
  }

  private static String text(@Nullable Object... parts) {
    return Arrays.deepToString(parts);
  }

  private static List<Object> all(Object model, String forEach)
      throws ReflectiveOperationException {
    List<Object> all = new ArrayList<>();
    Consumer<Object> add = all::add;
    call(model, forEach, Consumer.class, add);
    return all;
  }

  private static Object get(Object target, String getter) throws ReflectiveOperationException {
    return requireNonNull(find(target, getter), getter);
  }

  private static @Nullable Object find(Object target, String getter)
      throws ReflectiveOperationException {
    return invoke(target.getClass().getMethod(getter), target);
  }

  private static @Nullable Object ifDeclared(Object target, String getter)
      throws ReflectiveOperationException {
    try {
      return find(target, getter);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  static @Nullable Object call(Object target, String method, Class<?> parameter, Object argument)
      throws ReflectiveOperationException {
    return invoke(target.getClass().getMethod(method, parameter), target, argument);
  }

  private static @Nullable Object invoke(Method method, Object target, Object... arguments)
      throws ReflectiveOperationException {
    method.setAccessible(true);
    return method.invoke(target, arguments);
  }

  static Object field(Object target, String name) throws ReflectiveOperationException {
    Field field = target.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(target);
  }
}
