package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.HoldfastConfiguration;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URI;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every cache gets MBeans of its own, and shows its configuration without letting it change. */
class ManagementTest extends Fixture {
  private static ObjectName statistics(String cache) {
    return Beans.name("CacheStatistics", "urn.behaviour", cache);
  }

  private static ObjectName configurationBean(String cache) {
    return Beans.name("CacheConfiguration", "urn.behaviour", cache);
  }

  private static Cache<Object, Object> managed(CacheManager manager, String name) {
    return manager.createCache(
        name, new MutableConfiguration<>().setStatisticsEnabled(true).setManagementEnabled(true));
  }

  @SuppressWarnings("unchecked") // A class literal has no type arguments.
  static <K, V> HoldfastConfiguration<K, V> configurationOf(Cache<K, V> cache) {
    return cache.getConfiguration(HoldfastConfiguration.class);
  }

  static Stream<Arguments> names() {
    return Stream.of(
        arguments("com.shop.Book$Page##NaturalId", "com.shop.Book$Page##NaturalId"),
        arguments("a,b:c=d\ne", "a.b.c.d.e"),
        arguments("*", "."),
        arguments("what?", "what."),
        arguments("\"quoted\"", ".quoted."),
        arguments("b\u00fccher 100%s \\", "b\u00fccher 100%s \\"),
        arguments("", ""));
  }

  @ParameterizedTest
  @MethodSource("names")
  void charactersThatJmxRejectsBecomeDots(String name, String inJmx) {
    var cache = managed(manager, name);
    assertThat(Beans.registered(), containsInAnyOrder(statistics(inJmx), configurationBean(inJmx)));

    cache.close();

    assertThat(Beans.registered(), empty());
  }

  @Test
  void charactersOfTheUriBecomeDotsToo() {
    managed(provider.getCacheManager(URI.create("urn:behaviour:a=b,c*"), null), "books");

    assertThat(
        Beans.registered(),
        hasItem(Beans.name("CacheStatistics", "urn.behaviour.a.b.c.", "books")));
  }

  @Test
  void collidingNameGetsASuffixAndEachCacheUnregistersOnlyItsOwn() {
    var first = managed(manager, "a:b");
    var second = managed(manager, "a=b");
    second.put("key", "value");
    assertThat(Beans.attribute(statistics("a.b"), "CachePuts"), is(0L));
    assertThat(Beans.attribute(statistics("a.b-2"), "CachePuts"), is(1L));

    second.close();
    assertThat(Beans.registered(), containsInAnyOrder(statistics("a.b"), configurationBean("a.b")));
    first.close();
    assertThat(Beans.registered(), empty());
  }

  @Test
  void sameNameAndUriInAnotherClassLoaderGetsItsOwnMBeans() {
    var other = provider.getCacheManager(manager.getURI(), new ClassLoader() {});
    managed(manager, "books");
    managed(other, "books").put("key", "value");
    assertThat(Beans.registered(), hasSize(4));

    manager.enableStatistics("books", false);
    manager.enableStatistics("books", false);
    manager.close();

    assertThat(Beans.registered(), hasSize(2));
    assertThat(Beans.attribute(statistics("books-2"), "CachePuts"), is(1L));
  }

  @Test
  void cacheWhoseMBeanWasUnregisteredLeavesTheNamesNextHolderAlone() throws JMException {
    var first = managed(manager, "a:b");
    Beans.SERVER.unregisterMBean(statistics("a.b"));
    managed(manager, "a=b");

    first.close();

    assertThat(
        Beans.registered(), containsInAnyOrder(statistics("a.b"), configurationBean("a.b-2")));
  }

  @Test
  void configurationShowsWhatWasSwitchedAtRunTime() {
    var cache = create(strings());
    var before = configurationOf(cache);
    var listener = recorder.registration(true);

    manager.enableStatistics(cache.getName(), true);
    manager.enableManagement(cache.getName(), true);
    cache.registerCacheEntryListener(listener);

    assertThat(configurationOf(cache).isStatisticsEnabled(), is(true));
    assertThat(configurationOf(cache).isManagementEnabled(), is(true));
    assertThat(configurationOf(cache).getCacheEntryListenerConfigurations(), contains(listener));
    assertThat(Beans.attribute(configurationBean(cache.getName()), "StatisticsEnabled"), is(true));
    assertThat("an earlier snapshot", before.isStatisticsEnabled(), is(false));

    manager.enableStatistics(cache.getName(), false);

    assertThat(configurationOf(cache).isStatisticsEnabled(), is(false));
    assertThat(Beans.registered(), contains(configurationBean(cache.getName())));
  }

  @Test
  void changingTheGivenConfigurationLaterChangesNothing() {
    var given = strings().setMaxSize(10);
    var cache = create(given);

    recorder.listening(given).setMaxSize(20).setStoreByValue(false);
    cache.put("key", "value");

    assertThat(configurationOf(cache).getMaxSize(), is(10L));
    assertThat(configurationOf(cache).isStoreByValue(), is(true));
    assertThat(recorder.heard, empty());
  }

  /** Found by reflection, so that a setter added later cannot be forgotten. */
  static Stream<Named<Method>> setters() {
    return Stream.of(HoldfastConfiguration.class.getMethods())
        .filter(method -> method.getName().matches("(set|add|remove)[A-Z].*"))
        .filter(method -> !method.isBridge())
        .map(method -> named(method.getName(), method));
  }

  @ParameterizedTest
  @MethodSource("setters")
  void everySetterOfTheReturnedConfigurationThrows(Method setter) {
    var shown = configurationOf(create(strings()));
    Object[] defaults =
        Stream.of(setter.getParameterTypes())
            .map(type -> Array.get(Array.newInstance(type, 1), 0))
            .toArray();

    Throwable thrown =
        assertThrows(InvocationTargetException.class, () -> setter.invoke(shown, defaults));

    assertThat(thrown.getCause(), instanceOf(UnsupportedOperationException.class));
  }

  @Test
  void listenersCannotBeRemovedThroughTheReturnedConfiguration() {
    var listeners =
        configurationOf(create(wired())).getCacheEntryListenerConfigurations().iterator();
    listeners.next();

    assertThrows(UnsupportedOperationException.class, listeners::remove);
  }

  @Test
  void copyOfTheReturnedConfigurationCanBeChangedAndUsed() {
    var shown = configurationOf(create(strings().setMaxSize(10)));

    assertThat(create(new HoldfastConfiguration<>(shown).setMaxSize(20)).maxSize(), is(20L));
    assertThat(create(shown).maxSize(), is(10L));
  }
}
