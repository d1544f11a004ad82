package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.startsWith;

import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A key is what the arguments were before the method ran. */
class KeysTest {
  @RegisterExtension final Application application = new Application();

  static class Book implements Serializable {
    Long id;
  }

  record Id(long id) implements GeneratedCacheKey {}

  static class ById implements CacheKeyGenerator {
    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      Long id = ((Book) call.getAllParameters()[0].getValue()).id;
      return new Id(id == null ? 0 : id);
    }
  }

  @CacheDefaults(cacheName = "c")
  static class Changing {
    @CacheResult
    int sum(List<Integer> numbers) {
      int sum = numbers.stream().mapToInt(it -> it).sum();
      numbers.clear();
      return sum;
    }

    @CachePut
    void put(List<Integer> numbers, @CacheValue int sum) {
      numbers.clear();
    }

    @CacheRemove
    void remove(List<Integer> numbers) {
      numbers.clear();
    }

    @CachePut(cacheKeyGenerator = ById.class)
    void insert(@CacheValue Book book) {
      book.id = 7L;
    }

    @CacheRemove(cacheKeyGenerator = ById.class)
    void delete(Book book) {
      book.id = null;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMethodThatChangesItsArgumentDoesNotChangeItsKey(boolean byValue) {
    Changing bean = application.start(Changing.class);
    application.manager().createCache("c", new MutableConfiguration<>().setStoreByValue(byValue));

    bean.sum(new ArrayList<>(List.of(1, 2)));
    bean.put(new ArrayList<>(List.of(4)), 4);
    assertThat(application.entries("c"), containsInAnyOrder("[[1, 2]]=3", "[[4]]=4"));

    bean.remove(new ArrayList<>(List.of(1, 2)));
    assertThat(application.entries("c"), contains("[[4]]=4"));
  }

  @Test
  void aGeneratorSeesAnIdThatAPutAssignsAndOneThatARemovalClears() {
    Changing bean = application.start(Changing.class);
    Book book = new Book();

    bean.insert(book);
    assertThat(application.entries("c"), contains(startsWith("Id[id=7]")));

    bean.delete(book);
    assertThat(application.entries("c"), is(empty()));
  }
}
