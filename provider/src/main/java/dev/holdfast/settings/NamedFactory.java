package dev.holdfast.settings;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/**
 * Makes instances of a class named in the settings, which is either what is wanted or a {@link
 * Factory} of it. JCache's own class factory would look only in the context class loader.
 *
 * @param adapter what makes an instance usable, if it was written for another provider
 */
record NamedFactory<T>(Class<?> named, Class<?> wanted, Foreign.@Nullable Adapter adapter)
    implements Factory<T> {

  /** Checks all that can be checked without running the class's code. */
  static <T> NamedFactory<T> of(
      Class<?> named, Class<? super T> wanted, Foreign.@Nullable Adapter adapter) {
    if (adapter == null
        && !wanted.isAssignableFrom(named)
        && !Factory.class.isAssignableFrom(named)) {
      throw new BadValueException(
          "%s must implement %s, or be a Factory of one"
              .formatted(named.getTypeName(), wanted.getName()));
    }
    constructorOf(named);
    return new NamedFactory<>(named, wanted, adapter);
  }

  @Override
  @SuppressWarnings("unchecked") // The class is checked; its type arguments cannot be.
  public T create() {
    Object made;
    try {
      made = constructorOf(named).newInstance();
      if (adapter != null) {
        made = adapter.adapt(made);
      } else if (!wanted.isInstance(made)) {
        made = ((Factory<?>) made).create();
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      throw new CacheException(describe() + ", failed to start: " + cause, cause);
    }
    if (!wanted.isInstance(made)) {
      String actual = made == null ? "null" : "a " + made.getClass().getName();
      throw new CacheException(
          describe() + ", made " + actual + "; it must make a " + wanted.getName());
    }
    return (T) made;
  }

  private String describe() {
    return named.getName() + ", named in the settings as a " + wanted.getSimpleName();
  }

  private static Constructor<?> constructorOf(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())) {
      throw new BadValueException(type.getName() + " is abstract; name a class that implements it");
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor();
      if (!constructor.trySetAccessible()) {
        throw new BadValueException(
            "the constructor of "
                + type.getName()
                + " is out of reach; open its package to Holdfast");
      }
      return constructor;
    } catch (NoSuchMethodException e) {
      throw new BadValueException(
          type.getName()
              + " has no constructor without parameters; add one (a nested class must be static),"
              + " or name a Factory that makes it");
    } catch (LinkageError e) {
      throw ClassFinder.unloadable(type.getName(), e);
    }
  }
}
