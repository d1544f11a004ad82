package dev.holdfast.jcache.manager;

import dev.holdfast.codec.Payloads;
import dev.holdfast.copy.Copier;
import dev.holdfast.core.Core;
import dev.holdfast.core.entry.Clock;
import dev.holdfast.core.table.Keys;
import dev.holdfast.jcache.RemoteCache;
import dev.holdfast.jcache.local.RemoteLoads;
import dev.holdfast.jcache.near.NearCache;
import dev.holdfast.runtime.Log;
import dev.holdfast.settings.Settings;
import dev.holdfast.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The optional jars that are released together with this one, and may see its insides. */
enum Extension {
  REDIS("Redis", "dev.holdfast.redis.Codec"),
  TIERS("tiers", "dev.holdfast.tiers.Tiers"),
  COMPAT("compat", "dev.holdfast.compat.Convert");

  /** A class of each package that they use. The descriptor exports these to nobody. */
  private static final List<Class<?>> INSIDES =
      List.of(
          RemoteCache.class,
          RemoteLoads.class,
          NearCache.class,
          Payloads.class,
          Core.class,
          Clock.class,
          Keys.class,
          Store.class,
          Log.class,
          Copier.class,
          Settings.class);

  private final String title;

  /** A class that can be loaded before the jar may see those packages. */
  private final String api;

  Extension(String title, String api) {
    this.title = title;
    this.api = api;
  }

  /** Returns a new instance of the jar's service, or null if the jar is missing. */
  <S> @Nullable S find(Class<S> service, ClassLoader managerLoader) {
    for (ClassLoader loader : Arrays.asList(managerLoader, Extension.class.getClassLoader())) {
      Class<?> found = apiIn(loader);
      if (found != null) {
        // Looking for one jar's service loads the others' too.
        Stream.of(values()).forEach(each -> each.admit(found.getClassLoader()));
        return ServiceLoader.load(service, found.getClassLoader()).stream()
            .filter(each -> each.type().getName().startsWith(found.getPackageName() + "."))
            .findFirst()
            .map(ServiceLoader.Provider::get)
            .orElse(null);
      }
    }
    return null;
  }

  /** Says that the jar is missing, and how to add it. */
  String absence() {
    return "the %s jar is missing; add the dependency dev.holdfast:holdfast-%s"
        .formatted(title, name().toLowerCase(Locale.ROOT));
  }

  private void admit(ClassLoader loader) {
    Class<?> found = apiIn(loader);
    if (found != null) {
      INSIDES.forEach(
          each -> Extension.class.getModule().addExports(each.getPackageName(), found.getModule()));
    }
  }

  private @Nullable Class<?> apiIn(ClassLoader loader) {
    try {
      return Class.forName(api, false, loader);
    } catch (ClassNotFoundException e) {
      return null;
    }
  }
}
