package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.sameInstance;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.cdi.NamedCache;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.SessionScoped;
import jakarta.enterprise.inject.Alternative;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InjectionTest {
  @RegisterExtension final Application application = new Application();

  static class Shop {
    @Inject CachingProvider provider;
    @Inject CacheManager manager;

    @Inject
    @NamedCache("prices")
    Cache<String, Integer> prices;

    final HoldfastCache<String, Integer> samePrices;

    @Inject
    Shop(@NamedCache("prices") HoldfastCache<String, Integer> samePrices) {
      this.samePrices = samePrices;
    }
  }

  @Test
  void theManagerIsJCachesDefaultOneAndHoldsTheNamedCaches() {
    Shop shop = application.start(Shop.class);
    shop.prices.put("tea", 3);

    assertThat(shop.provider, is(instanceOf(HoldfastCachingProvider.class)));
    assertThat(shop.manager, is(sameInstance(Caching.getCachingProvider().getCacheManager())));
    assertThat(shop.samePrices.get("tea"), is(3));
    assertThat(application.entries("prices"), contains("tea=3"));
  }

  @ApplicationScoped
  static class LastWords {
    @Inject
    @NamedCache("words")
    Cache<String, String> words;

    private Consumer<String> listener;

    void tell(Consumer<String> listener) {
      this.listener = listener;
      words.put("last", "farewell");
    }

    @PreDestroy
    void speak() {
      listener.accept(words.get("last"));
    }
  }

  @Test
  void theManagerClosesWithTheContainerAfterTheApplicationsBeans() {
    List<String> heard = new ArrayList<>();
    application.start(LastWords.class).tell(heard::add);
    CacheManager manager = application.manager();

    application.stop();

    assertThat(heard, contains("farewell"));
    assertThat(manager.isClosed(), is(true));
  }

  @SessionScoped
  static class Basket implements Serializable {
    @CacheResult
    int total() {
      return 0;
    }

    @CacheRemoveAll(cacheName = "baskets")
    void checkOut() {}
  }

  static class Visitor implements Serializable {
    private int calls;

    @CacheResult
    int visit() {
      return ++calls;
    }
  }

  @Test
  void anAnnotatedBeanSurvivesPassivation() throws Exception {
    Visitor visitor = application.start(Visitor.class, Basket.class);
    visitor.visit();

    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(visitor);
    }
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      assertThat(((Visitor) in.readObject()).visit(), is(1));
    }
  }

  @Alternative
  @Priority(1)
  static class OwnManager {
    @Produces
    @Singleton
    CacheManager manager(CachingProvider provider) {
      return provider.getCacheManager(URI.create("urn:own"), null);
    }

    void close(@Disposes CacheManager manager) {
      manager.close();
    }
  }

  @Test
  void anAlternativeManagerServesAnnotationsAndNamedCaches() {
    Shop shop = application.start(Shop.class, Visitor.class, OwnManager.class);
    application.get(Visitor.class).visit();

    assertThat(shop.manager.getURI(), is(URI.create("urn:own")));
    assertThat(
        shop.manager.getCacheNames(),
        containsInAnyOrder("prices", Visitor.class.getName() + ".visit()"));
  }
}
