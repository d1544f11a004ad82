package dev.holdfast.settings;

import java.lang.ref.WeakReference;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks in the manager's class loader, then in the thread's context loader. Some containers give a
 * manager the provider's own loader, which does not see the application.
 */
public final class ClassFinder {
  private static final Map<String, Class<?>> PRIMITIVES =
      Map.of(
          "boolean", boolean.class,
          "byte", byte.class,
          "char", char.class,
          "short", short.class,
          "int", int.class,
          "long", long.class,
          "float", float.class,
          "double", double.class);

  private final WeakReference<ClassLoader> managerLoader;

  /** Null without the compat jar. */
  final @Nullable Foreign foreign;

  public ClassFinder(ClassLoader managerLoader) {
    this(managerLoader, null);
  }

  ClassFinder(ClassLoader managerLoader, @Nullable Foreign foreign) {
    this.foreign = foreign;
    this.managerLoader = new WeakReference<>(managerLoader);
  }

  @Nullable URL resource(String name) {
    return loaders().stream()
        .map(loader -> loader.getResource(name))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** Finds a type named as in source code or by its binary name, without initializing it. */
  Class<?> find(String name) {
    if (name.endsWith("[]")) {
      return find(name.substring(0, name.length() - 2)).arrayType();
    }
    Class<?> found = PRIMITIVES.get(name);
    String binaryName = name;
    while (found == null) {
      found = load(binaryName);
      int dot = binaryName.lastIndexOf('.');
      if (dot < 0) {
        break;
      }
      binaryName = binaryName.substring(0, dot) + '$' + binaryName.substring(dot + 1);
    }
    if (found == null) {
      throw new BadValueException(
          load("java.lang." + name) != null
              ? "did you mean \"java.lang." + name + "\"?"
              : "class "
                  + name
                  + " was not found; give its full name, and put it on the class path");
    }
    return found;
  }

  /** Like {@link #find}, but returns null for a class that cannot be had. */
  public @Nullable Class<?> findIfAny(String name) {
    try {
      return find(name);
    } catch (BadValueException e) {
      return null;
    }
  }

  private @Nullable Class<?> load(String name) {
    for (ClassLoader loader : loaders()) {
      try {
        return Class.forName(name, false, loader);
      } catch (ClassNotFoundException e) {
        // The next loader may have it.
      } catch (LinkageError e) {
        throw unloadable(name, e);
      }
    }
    return null;
  }

  static BadValueException unloadable(String name, LinkageError cause) {
    boolean needsAnother =
        Settings.isOfAnotherProvider(String.valueOf(cause.getMessage()).replace('/', '.'));
    return new BadValueException(
        "class %s cannot be loaded (%s); %s"
            .formatted(
                name,
                cause,
                needsAnother
                    ? "keep the jar of the provider that it was written for, and name Holdfast as the provider, or have it implement JCache's interface instead"
                    : "check the class path"),
        cause);
  }

  private List<ClassLoader> loaders() {
    return Stream.of(managerLoader.get(), Thread.currentThread().getContextClassLoader())
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }
}
