package dev.holdfast;

import dev.holdfast.jcache.manager.HoldfastCacheManager;
import dev.holdfast.settings.Settings;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The JCache provider. {@link Caching#getCachingProvider()} finds it with no set-up; where there
 * are several providers, ask for it by this class's name.
 *
 * <p>A manager's URI names its settings file. The default URI reads {@code holdfast.properties}
 * from the class path, if there is one.
 */
@SuppressWarnings("exports") // Callers need not have JSpecify.
public final class HoldfastCachingProvider implements CachingProvider {
  private record Scope(URI uri, ClassLoader loader) {}

  private final Map<Scope, CacheManager> managers = new ConcurrentHashMap<>();

  /** Makes a provider with no managers. Most programs get one from {@link Caching}. */
  public HoldfastCachingProvider() {}

  @Override
  public CacheManager getCacheManager(
      @Nullable URI uri, @Nullable ClassLoader loader, @Nullable Properties properties) {
    Scope scope = scope(uri, loader);
    CacheManager open = managers.get(scope);
    if (open != null && !open.isClosed()) {
      return open;
    }
    // Settings are read outside the map's lock. A manager that loses the race has started nothing.
    CacheManager made =
        new HoldfastCacheManager(
            this,
            scope.uri,
            scope.loader,
            properties == null ? getDefaultProperties() : properties,
            closing -> managers.remove(scope, closing));
    return managers.merge(scope, made, (rival, ours) -> rival.isClosed() ? ours : rival);
  }

  @Override
  public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader loader) {
    return getCacheManager(uri, loader, null);
  }

  @Override
  public CacheManager getCacheManager() {
    return getCacheManager(null, null, null);
  }

  private Scope scope(@Nullable URI uri, @Nullable ClassLoader loader) {
    return new Scope(
        uri == null ? getDefaultURI() : uri, loader == null ? getDefaultClassLoader() : loader);
  }

  /**
   * Returns the thread's context class loader if that sees this very provider, and otherwise the
   * provider's own. Applications that share the jar thus get their own managers, settings and
   * classes.
   */
  @Override
  public ClassLoader getDefaultClassLoader() {
    ClassLoader own =
        Objects.requireNonNullElse(getClass().getClassLoader(), ClassLoader.getSystemClassLoader());
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context != null && (context == own || seesProvider(context)) ? context : own;
  }

  private boolean seesProvider(ClassLoader loader) {
    try {
      return Class.forName(getClass().getName(), false, loader) == getClass();
    } catch (ClassNotFoundException | LinkageError e) {
      return false;
    }
  }

  @Override
  public URI getDefaultURI() {
    return Settings.DEFAULT_URI;
  }

  @Override
  public Properties getDefaultProperties() {
    return new Properties();
  }

  @Override
  public void close() {
    closeIf(scope -> true);
  }

  @Override
  public void close(@Nullable ClassLoader loader) {
    ClassLoader wanted = scope(null, loader).loader;
    closeIf(scope -> scope.loader.equals(wanted));
  }

  @Override
  public void close(@Nullable URI uri, @Nullable ClassLoader loader) {
    closeIf(scope(uri, loader)::equals);
  }

  private void closeIf(Predicate<Scope> test) {
    managers.forEach(
        (scope, manager) -> {
          if (test.test(scope)) {
            manager.close();
          }
        });
  }

  @Override
  public boolean isSupported(OptionalFeature feature) {
    return feature == OptionalFeature.STORE_BY_REFERENCE;
  }
}
