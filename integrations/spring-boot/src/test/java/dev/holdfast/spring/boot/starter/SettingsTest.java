package dev.holdfast.spring.boot.starter;

import static dev.holdfast.spring.boot.starter.Contexts.cache;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;

class SettingsTest {
  private static final String YAML = "--spring.config.name=shop";

  @RegisterExtension final Contexts contexts = new Contexts();

  private static List<Long> bounds(ConfigurableApplicationContext context, String... names) {
    return Stream.of(names).map(name -> cache(context, name).maxSize()).toList();
  }

  @Test
  void yamlKeepsDotsCaseAndPatternsAndExpandsPlaceholders() {
    assertThat(
        bounds(contexts.start(YAML), "other", "com.shop.Book", "com.shop.Author", "Reviews"),
        contains(10L, 20L, 30L, 40L));
  }

  @Test
  void profilesVariablesAndTheCommandLineRankAsInSpring() {
    contexts.variables.putAll(
        Map.of(
            "HOLDFAST_CACHE_TOP_TEN_MAX_SIZE",
            "500",
            "HOLDFAST_DEFAULT_MAX_SIZE",
            "2",
            "HOLDFAST_CACHE_NEW_MAXSIZE",
            "600",
            "HOLDFAST_CACHE_PORT",
            "tcp://${"));
    var context =
        contexts.start(YAML, "--spring.profiles.active=large", "--holdfast.default.max-size=100");

    assertThat(
        bounds(context, "other", "com.shop.Book", "top-ten", "new"),
        contains(100L, 200L, 500L, 600L));
  }

  @ParameterizedTest
  @CsvSource({
    "holdfast.default.max-size=${SIZE}, holdfast.default.max-size",
    "holdfast.cache.a.ttl=1m, holdfast.cache.a.expire-after-write",
    "spring.cache.jcache.config=classpath:none.properties, none.properties"
  })
  void aMistakeStopsTheStartAndIsNamed(String argument, String named) {
    assertThat(
        assertThrows(RuntimeException.class, () -> contexts.start("--" + argument)).getMessage(),
        containsString(named));
  }

  @Test
  void valuesAreStoredByReferenceAndCountedUnlessAskedOtherwise() {
    var context =
        contexts.start(
            "--holdfast.cache.c*.store-by-value=true", "--holdfast.cache.c*.statistics=false");
    List<String> value = new ArrayList<>();
    cache(context, "shared").put(1, value);
    cache(context, "copied").put(1, value);

    assertSame(value, cache(context, "shared").get(1));
    assertNotSame(value, cache(context, "copied").get(1));
    assertThat(cache(context, "shared").stats().hits(), is(1L));
    assertThat(cache(context, "copied").stats().hits(), is(0L));
  }

  @Test
  void anIdeIsToldOfEverySetting() throws Exception {
    var table = Class.forName("dev.holdfast.settings.SettingTable").getDeclaredField("NAMES");
    table.setAccessible(true);
    List<String> settings = ((List<?>) table.get(null)).stream().map(String::valueOf).toList();
    String metadata =
        new ClassPathResource("META-INF/spring-configuration-metadata.json")
            .getContentAsString(StandardCharsets.UTF_8);

    for (String setting : settings) {
      assertThat(metadata, containsString("\"holdfast.default." + setting + "\""));
    }
    assertThat(
        Stream.of(CacheSettings.class.getRecordComponents())
            .map(it -> it.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
            .toList(),
        containsInAnyOrder(settings.toArray()));
  }

  @Test
  void emptyValuesAreUnsetAndSpellingsAndPlaceholdersAreSprings() {
    contexts.variables.put("holdfast_cache_a_max_size", "${size}");
    var context =
        contexts.start(
            YAML,
            "--spring.cache.jcache.provider=",
            "--holdfast.default.redis=${URL:}",
            "--holdfast.cache.empty=",
            "--holdfast.Default.max_size=2",
            "--name=b",
            "--holdfast.cache[${name}].max-size=3");

    assertThat(bounds(context, "a", "b", "other"), contains(30L, 3L, 2L));
  }

  @Test
  void aCacheWithAValueTypeReturnsNullWithoutHoldingIt() {
    var books =
        contexts
            .start("--holdfast.default.value-type=java.lang.String")
            .getBean(CacheManager.class)
            .getCache("books");
    books.put(1, "old");
    books.put(1, null);

    assertThat(books.get(1), is(nullValue()));
    assertThat(books.get(2, () -> null), is(nullValue()));
  }

  @Test
  void inCaffeinesDialectItHoldsIt() {
    var books =
        contexts
            .start(
                "--holdfast.default.value-type=java.lang.String",
                "--holdfast.default.dialect=caffeine")
            .getBean(CacheManager.class)
            .getCache("books");
    books.put(1, null);

    assertThat(books.get(1, () -> "loaded"), is(nullValue()));
  }

  @Test
  void anUnsetPlaceholderGivesNoPasswordAway() {
    Throwable failure =
        assertThrows(
            RuntimeException.class,
            () -> contexts.start("--holdfast.default.redis=redis://:hunter2@${NO_HOST}"));

    assertThat(
        NestedExceptionUtils.getMostSpecificCause(failure).getMessage(),
        allOf(containsString("NO_HOST"), not(containsString("hunter2"))));
  }
}
