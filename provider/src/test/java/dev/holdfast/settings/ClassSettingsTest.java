package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.properties;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.iterableWithSize;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Weigher;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassSettingsTest {
  private static final String HERE = ClassSettingsTest.class.getName() + "$";

  @Test
  void namingALoaderOrWriterTurnsItsUseOn() {
    var resolved =
        bare(settings("default.loader=" + HERE + "Store", "default.writer=" + HERE + "Store"), "a");

    assertThat(resolved.getCacheLoaderFactory().create(), instanceOf(Store.class));
    assertThat(resolved.getCacheWriterFactory().create(), instanceOf(Store.class));
    assertThat(resolved.isReadThrough(), is(true));
    assertThat(resolved.isWriteThrough(), is(true));
  }

  @Test
  void aLoaderOrWriterCanBeNamedAndLeftOff() {
    Settings settings =
        settings(
            "cache.a.loader=" + HERE + "Store", "cache.a.read-through=false",
            "cache.a.writer=" + HERE + "Store", "default.write-through=false");

    assertThat(bare(settings, "a").isReadThrough(), is(false));
    assertThat(bare(settings, "a").isWriteThrough(), is(false));
  }

  @Test
  void noneExemptsOneCacheFromADefault() {
    Settings settings =
        settings(
            "default.loader=" + HERE + "Store", "cache.a.loader=none",
            "default.listeners=" + HERE + "Store", "cache.a.listeners=NONE");

    assertEquals(new HoldfastConfiguration<>(), bare(settings, "a"));
  }

  @Test
  void classesFromCodeOutrankDefault() {
    var code =
        new HoldfastConfiguration<>()
            .setCacheLoaderFactory(Store::new)
            .setCacheWriterFactory(Store::new)
            .setWeigher((key, value) -> 1);
    Settings settings = settings("default.loader=a.B", "default.writer=a.B", "default.weigher=a.B");

    assertEquals(code, settings.resolve("a", code));
  }

  @Test
  void aFactoryCanStandForWhatItMakes() {
    var resolved = bare(settings("default.weigher=" + HERE + "WeigherFactory"), "a");

    assertThat(resolved.getWeigherFactory().create().weigh("k", "v"), is(42L));
  }

  @Test
  void listenersJoinThoseFromCodeSynchronouslyWithOldValuesAndOnlyOnce() {
    var own =
        new MutableCacheEntryListenerConfiguration<Object, Object>(Store::new, null, false, false);
    var code = new MutableConfiguration<>().addCacheEntryListenerConfiguration(own);
    Settings settings = settings("default.listeners=" + HERE + "Store, " + HERE + "StoreFactory,");

    var twice = settings.resolve("b", settings.resolve("a", code));

    assertThat(twice.getCacheEntryListenerConfigurations(), iterableWithSize(3));
    for (var listener : twice.getCacheEntryListenerConfigurations()) {
      assertThat(listener.getCacheEntryListenerFactory().create(), instanceOf(Store.class));
      assertThat(listener.isSynchronous(), is(!listener.equals(own)));
      assertThat(listener.isOldValueRequired(), is(!listener.equals(own)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "java.util.Map$Entry, java.util.Map$Entry",
    "java.util.Map.Entry, java.util.Map$Entry",
    "long, java.lang.Long",
    "byte[], byte[]",
    "java.lang.String[][], java.lang.String[][]"
  })
  void aTypeIsNamedAsInSourceOrByItsBinaryName(String name, String type) {
    var resolved = bare(settings("default.key-type=" + name, "default.value-type=" + name), "a");

    assertThat(resolved.getKeyType().getTypeName(), is(type));
    assertThat(resolved.getValueType().getTypeName(), is(type));
  }

  @ParameterizedTest
  @CsvSource({
    "key-type, String, did you mean \"java.lang.String\"?",
    "loader, com.shop.Missing, was not found",
    "writer, java.lang.String, must implement javax.cache.integration.CacheWriter",
    "listeners, javax.cache.event.CacheEntryListener, is abstract",
    "weigher, dev.holdfast.settings.ClassSettingsTest$Scaled, no constructor without parameters"
  })
  void anUnfitClassFailsOnlyTheCacheThatNeedsIt(String setting, String name, String fix) {
    Settings settings = settings("cache.b*." + setting + "=" + name);

    assertEquals(new HoldfastConfiguration<>(), bare(settings, "a"));
    assertRefused(
        () -> bare(settings, "books"),
        "Cache \"books\"",
        "holdfast.cache.b*." + setting,
        "getCacheManager",
        fix);
  }

  @Test
  void aListenersOptionsChooseItsEventsAndItsThread() {
    var resolved =
        bare(
            settings(
                "default.listeners="
                    + HERE
                    + "Store (ASYNC removed expired), "
                    + HERE
                    + "StoreFactory()"),
            "a");

    List<String> seen = new ArrayList<>();
    for (var listener : resolved.getCacheEntryListenerConfigurations()) {
      var filter = listener.getCacheEntryEventFilterFactory();
      seen.add(
          listener.isSynchronous()
              + " "
              + (filter instanceof ListenerSetting.OfTypes only ? only.types() : filter));
    }
    assertThat(seen, containsInAnyOrder("false [REMOVED, EXPIRED]", "true null"));
  }

  @ParameterizedTest
  @CsvSource({
    "(soon), options are async",
    "(async, full names of classes",
    "(evicted), CacheEntryReleasedListener",
    "(filter=java.lang.String), must implement"
  })
  void aWrongOptionIsRefused(String options, String fix) {
    assertRefused(
        () -> bare(settings("default.listeners=" + HERE + "Store" + options), "a"),
        "holdfast.default.listeners",
        fix);
  }

  @Test
  void aFailingConstructorIsReportedWithItsCause() {
    var factory = bare(settings("default.loader=" + HERE + "Broken"), "a").getCacheLoaderFactory();

    CacheException thrown = assertThrows(CacheException.class, factory::create);

    assertThat(thrown.getMessage(), stringContainsInOrder("Broken", "no database"));
    assertThat(thrown.getCause(), instanceOf(IllegalStateException.class));
  }

  @Test
  void aFactoryOfTheWrongThingIsReported() {
    var resolved = bare(settings("default.loader=" + HERE + "WeigherFactory"), "a");

    assertRefused(
        resolved.getCacheLoaderFactory()::create, "WeigherFactory", "must make", "CacheLoader");
  }

  @Test
  void theManagersLoaderComesBeforeTheContextLoader() throws IOException {
    URL classes = Store.class.getProtectionDomain().getCodeSource().getLocation();
    Properties given = properties("default.key-type=" + HERE + "Marker");
    try (var own = new URLClassLoader(new URL[] {classes}, null);
        var blind = new URLClassLoader(new URL[0], null)) {
      assertEquals(own, bare(Fixtures.load(null, own, given), "a").getKeyType().getClassLoader());
      assertEquals(Marker.class, bare(Fixtures.load(null, blind, given), "a").getKeyType());
    }
  }

  static final class Marker {}

  static class Store
      implements CacheLoader<Object, Object>,
          CacheWriter<Object, Object>,
          CacheEntryCreatedListener<Object, Object> {
    @Override
    public Object load(Object key) {
      return key;
    }

    @Override
    public Map<Object, Object> loadAll(Iterable<?> keys) {
      return Map.of();
    }

    @Override
    public void write(Cache.Entry<?, ?> entry) {}

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {}

    @Override
    public void delete(Object key) {}

    @Override
    public void deleteAll(Collection<?> keys) {}

    @Override
    public void onCreated(Iterable<CacheEntryEvent<?, ?>> events) {}
  }

  static final class Broken extends Store {
    Broken() {
      throw new IllegalStateException("no database");
    }
  }

  record StoreFactory() implements Factory<Store> {
    @Override
    public Store create() {
      return new Store();
    }
  }

  record Scaled(long weight) implements Weigher<Object, Object> {
    @Override
    public long weigh(Object key, Object value) {
      return weight;
    }
  }

  record WeigherFactory() implements Factory<Scaled> {
    @Override
    public Scaled create() {
      return new Scaled(42);
    }
  }
}
