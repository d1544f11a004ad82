package dev.holdfast.settings;

import dev.holdfast.Codec;
import dev.holdfast.Weigher;
import java.lang.invoke.MethodType;
import java.net.PasswordAuthentication;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.cache.configuration.Factory;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** The settings that name classes: the name is checked at once, the class when a cache needs it. */
final class ClassSettings {
  static final String NONE = "none";
  static final Pattern CLASS_NAME =
      Pattern.compile(
          "\\p{javaJavaIdentifierStart}[\\p{javaJavaIdentifierPart}.]{0,999}+(?:\\[]){0,9}");

  private ClassSettings() {}

  static Setting.Change keyType(String text) {
    requireClassName(text);
    return (configuration, classes) ->
        configuration.setTypes(type(text, classes), configuration.getValueType());
  }

  static Setting.Change valueType(String text) {
    requireClassName(text);
    return (configuration, classes) ->
        configuration.setTypes(configuration.getKeyType(), type(text, classes));
  }

  static Setting.Change loader(String text) {
    requireClassName(text);
    return (configuration, classes) -> {
      Factory<CacheLoader<Object, Object>> factory = factory(text, classes, CacheLoader.class);
      configuration.setCacheLoaderFactory(factory).setReadThrough(factory != null);
    };
  }

  static Setting.Change writer(String text) {
    requireClassName(text);
    return (configuration, classes) -> {
      Factory<CacheWriter<Object, Object>> factory = factory(text, classes, CacheWriter.class);
      configuration.setCacheWriterFactory(factory).setWriteThrough(factory != null);
    };
  }

  static Setting.Change weigher(String text) {
    requireClassName(text);
    return (configuration, classes) -> {
      Factory<Weigher<Object, Object>> factory = factory(text, classes, Weigher.class);
      configuration.setWeigherFactory(factory);
    };
  }

  static Setting.Change executor(String text) {
    requireClassName(text);
    return (configuration, classes) -> {
      Factory<Executor> factory = factory(text, classes, Executor.class);
      configuration.setExecutorFactory(factory);
    };
  }

  static Setting.Change tierCodec(String text) {
    requireClassName(text);
    return (configuration, classes) -> {
      Factory<Codec> factory = factory(text, classes, Codec.class);
      configuration.setTierCodecFactory(factory);
    };
  }

  /** The codec's interface is in the Redis jar, which checks what the factory makes. */
  static Setting.Change redisCodec(String text) {
    requireClassName(text);
    return (configuration, classes) ->
        configuration.setRedisCodecFactory(factory(text, classes, Object.class));
  }

  static Setting.Change redisCredentials(String text) {
    requireClassName(text);
    return (configuration, classes) -> {
      Factory<Supplier<PasswordAuthentication>> factory = factory(text, classes, Supplier.class);
      configuration.setRedisCredentialsFactory(factory);
    };
  }

  static void requireClassName(String text) {
    if (!CLASS_NAME.matcher(text).matches()) {
      throw new BadValueException("give the full name of a class, such as com.shop.Book");
    }
  }

  /** A cache holds only objects, so {@code long} can only mean {@code Long}. */
  @SuppressWarnings("unchecked") // The cache checks its keys and values against the class.
  private static Class<Object> type(String name, ClassFinder classes) {
    return (Class<Object>) MethodType.methodType(classes.find(name)).wrap().returnType();
  }

  static <T> @Nullable Factory<T> factory(
      String name, ClassFinder classes, Class<? super T> wanted) {
    return factory(name, classes, wanted, /* hearsEvictions= */ false);
  }

  static <T> @Nullable Factory<T> factory(
      String name, ClassFinder classes, Class<? super T> wanted, boolean hearsEvictions) {
    if (name.equalsIgnoreCase(NONE)) {
      return null;
    }
    Class<?> named = classes.find(name);
    Foreign foreign = wanted.isAssignableFrom(named) ? null : classes.foreign;
    return NamedFactory.of(
        named, wanted, foreign == null ? null : foreign.adapter(named, wanted, hearsEvictions));
  }
}
