package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.Model.Mark;
import dev.holdfast.cdi.internal.Model.Shape;
import java.util.List;
import java.util.Optional;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/** The ways to annotate a method that cannot do what their author meant. */
final class Misuse {
  private Misuse() {}

  /** Returns what is wrong with the method and the way out, if anything is. */
  static Optional<String> of(Declaration declaration, @Nullable Mark defaults) {
    if (declaration.annotations().size() > 1) {
      return Optional.of(
          "it has "
              + declaration.annotations().size()
              + " caching annotations; keep one, and move the other work to an injected cache");
    }
    if (!declaration.isInterceptable()) {
      return Optional.of(
          "a private or static method is never intercepted; make it a method that others can call"
              + " on the bean");
    }
    return ofParameters(declaration)
        .or(
            () ->
                declaration.is(CacheResult.class)
                    ? ofResult(declaration, defaults)
                    : Optional.empty());
  }

  /** Returns what JCache allows although it is almost surely a mistake. */
  static Optional<String> suspected(Declaration declaration, @Nullable Mark defaults) {
    Mark annotation = declaration.annotation();
    return !declaration.is(CacheResult.class)
            && cacheName(annotation, defaults).isEmpty()
            && resolvesByName(annotation, defaults)
        ? Optional.of(
            "it names no cache, so it writes to one named after this method, which no other"
                + " method reads by default; give a cacheName or @CacheDefaults")
        : Optional.empty();
  }

  static String message(Declaration declaration, String problem) {
    return "@%s on %s: %s"
        .formatted(declaration.annotation().type().getSimpleName(), declaration.name(), problem);
  }

  private static Optional<String> ofParameters(Declaration declaration) {
    long values = declaration.parametersWith(CacheValue.class);
    if (declaration.is(CachePut.class) && values != 1) {
      return Optional.of(
          values + " parameters have @CacheValue; mark exactly one as the value to store");
    }
    if (!declaration.is(CachePut.class) && values > 0) {
      return Optional.of("only @CachePut stores a @CacheValue; remove it, or use @CachePut");
    }
    if (declaration.method().parameters().stream()
        .anyMatch(it -> it.marks().has(CacheKey.class) && it.marks().has(CacheValue.class))) {
      return Optional.of(
          "one parameter has both @CacheKey and @CacheValue; to derive the key from the value,"
              + " name a cacheKeyGenerator");
    }
    return Optional.empty();
  }

  private static Optional<String> ofResult(Declaration declaration, @Nullable Mark defaults) {
    if (declaration.method().isVoid()) {
      return Optional.of("a void method has no result to cache; return one, or use @CachePut");
    }
    Mark annotation = declaration.annotation();
    String exceptionCache = annotation.text("exceptionCacheName");
    if (exceptionCache.isEmpty()) {
      for (String list : List.of("cachedExceptions", "nonCachedExceptions")) {
        if (!annotation.isEmptyList(list)) {
          return Optional.of(list + " does nothing alone; give an exceptionCacheName too");
        }
      }
    } else if (resolvesByName(annotation, defaults)
        && exceptionCache.equals(cacheName(annotation, defaults))) {
      return Optional.of(
          "results and exceptions would share the cache \""
              + exceptionCache
              + "\"; give another exceptionCacheName");
    }
    return Optional.empty();
  }

  private static String cacheName(Mark annotation, @Nullable Mark defaults) {
    String name = annotation.text("cacheName");
    return name.isEmpty() && defaults != null ? cacheName(defaults, null) : name;
  }

  private static boolean resolvesByName(Mark annotation, @Nullable Mark defaults) {
    Shape factory = annotation.shape("cacheResolverFactory");
    return (factory == null || factory.name().equals(CacheResolverFactory.class.getName()))
        && (defaults == null || resolvesByName(defaults, null));
  }
}
