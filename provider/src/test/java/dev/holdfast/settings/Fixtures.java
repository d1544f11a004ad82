package dev.holdfast.settings;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import java.net.URI;
import java.util.Map;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.function.Executable;

final class Fixtures {
  static final ClassLoader LOADER = Fixtures.class.getClassLoader();

  private Fixtures() {}

  /** Each line is a key without its leading "holdfast.", then "=" and a value. */
  static Properties properties(String... lines) {
    Properties properties = new Properties();
    for (String line : lines) {
      int equals = line.indexOf('=');
      properties.setProperty("holdfast." + line.substring(0, equals), line.substring(equals + 1));
    }
    return properties;
  }

  static Settings load(URI uri, ClassLoader loader, Properties given) {
    return Settings.load(uri, loader, given, Map.of(), null);
  }

  static Settings settings(String... lines) {
    return load(null, LOADER, properties(lines));
  }

  /** Configures a cache as a framework does, from a configuration with nothing set. */
  static HoldfastConfiguration<Object, Object> bare(Settings settings, String cacheName) {
    return settings.resolve(cacheName, new MutableConfiguration<>());
  }

  static void assertRefused(Executable call, String... partsOfMessage) {
    assertThat(
        assertThrows(CacheException.class, call).getMessage(),
        stringContainsInOrder(partsOfMessage));
  }
}
