package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.cdi.internal.optional.ConfigSettings;
import io.smallrye.config.EnvConfigSource;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.util.Map;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.spi.ConfigProviderResolver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConfigSettingsTest {
  @RegisterExtension final Application application = new Application();

  private static final String MAX_SIZE = "holdfast.cache.prices.max-size";

  private final ConfigProviderResolver resolver = ConfigProviderResolver.instance();
  private final ClassLoader loader = Thread.currentThread().getContextClassLoader();

  static class Nothing {}

  @AfterEach
  void forgetConfig() {
    resolver.releaseConfig(resolver.getConfig(loader));
  }

  @Test
  void settingsReachTheManager() {
    useConfig(Map.of(MAX_SIZE, "7"));
    application.start(Nothing.class);

    assertThat(application.cache("prices").maxSize(), is(7L));
  }

  @Test
  void aBadSettingFailsTheStartAndIsNamed() {
    useConfig(Map.of(MAX_SIZE, "many"));

    assertThat(failureToStart(), containsString(MAX_SIZE));
  }

  @Test
  void settingsThatComeTooLateForTheManagerFailTheStart() {
    useConfig(Map.of(MAX_SIZE, "7"));

    CacheManager early = Caching.getCachingProvider().getCacheManager();
    try {
      assertThat(failureToStart(), containsString(MAX_SIZE + " would be ignored"));
    } finally {
      early.close();
    }
  }

  @Test
  void onlyHoldfastsKeysWithAValueInTheActiveProfileAreTaken() {
    Map<String, String> file =
        Map.of(
            "mp.config.profile", "prod",
            "other.max-size", "${unresolvable}",
            "size", "5",
            "holdfast.default.max-size", "${size}",
            "holdfast.default.policy", "",
            "%prod.holdfast.default.statistics", "true",
            "%dev.holdfast.default.management", "true");

    assertThat(
        ConfigSettings.read(config(file, Map.of())),
        is(Map.of("holdfast.default.max-size", "5", "holdfast.default.statistics", "true")));
  }

  @Test
  void patternsAndQuotedNamesAreKept() {
    Map<String, String> file =
        Map.of("holdfast.cache.com.shop.*.max-size", "1", "holdfast.cache.\"a.B\".max-size", "2");

    assertThat(
        ConfigSettings.read(config(file, Map.of())),
        is(Map.of("holdfast.cache.com.shop.*.max-size", "1", "holdfast.cache.a.B.max-size", "2")));
  }

  @Test
  void variablesOverrideKeysAndTuneOtherCachesAndStrangersStopNothing() {
    useConfig(
        Map.of("holdfast.cache.top-Ten.max-size", "1"),
        Map.of(
            "HOLDFAST_CACHE_TOPTEN_MAXSIZE",
            "2",
            "HOLDFAST_CACHE_A_B_MAX_SIZE",
            "3",
            "HOLDFAST_DEFAULT_MAX_SIZE",
            "4",
            "HOLDFAST_SERVICE_PORT",
            "80",
            "HOLDFAST_CACHE_PORT",
            "${"));
    application.start(Nothing.class);
    application.manager().createCache("a.b", new MutableConfiguration<>());
    application.manager().createCache("other", new MutableConfiguration<>());

    assertThat(
        Stream.of("top-Ten", "a.b", "other")
            .map(name -> application.cache(name).maxSize())
            .toList(),
        contains(2L, 3L, 4L));
  }

  @Test
  void aVariablesNameInAFileHidesNoKeyOfThatFile() {
    useConfig(Map.of("HOLDFAST_SIZE", "5", MAX_SIZE, "${HOLDFAST_SIZE}"));
    application.start(Nothing.class);

    assertThat(application.cache("prices").maxSize(), is(5L));
  }

  @Test
  void anUnsetExpressionFailsTheStartAndIsNamed() {
    useConfig(Map.of(MAX_SIZE, "${SIZE}"));

    assertThat(failureToStart(), stringContainsInOrder(MAX_SIZE, "SIZE"));
  }

  @Test
  void askingForHibernateWithoutItsModuleFailsTheStart() {
    useConfig(Map.of(ConfigSettings.HIBERNATE, "true"));

    assertThat(failureToStart(), containsString("hibernate-jcache"));
  }

  private String failureToStart() {
    return assertThrows(RuntimeException.class, () -> application.start(Nothing.class))
        .getMessage();
  }

  private void useConfig(Map<String, String> file) {
    useConfig(file, Map.of());
  }

  private void useConfig(Map<String, String> file, Map<String, String> environment) {
    forgetConfig();
    resolver.registerConfig(config(file, environment), loader);
  }

  private static Config config(Map<String, String> file, Map<String, String> environment) {
    return new SmallRyeConfigBuilder()
        .addDefaultInterceptors()
        .withSources(
            new PropertiesConfigSource(file, "file", 100), new EnvConfigSource(environment, 300))
        .build();
  }

  @Test
  void anUnsetExpressionInAVariableFailsTheStart() {
    useConfig(Map.of(), Map.of("HOLDFAST_DEFAULT_MAX_SIZE", "${UNSET_SIZE}"));

    assertThat(failureToStart(), stringContainsInOrder("HOLDFAST_DEFAULT_MAX_SIZE", "UNSET_SIZE"));
  }
}
