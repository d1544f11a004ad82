package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.arrayContaining;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.CacheException;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code CachePut}, {@code CacheRemove} and {@code CacheRemoveAll}. */
class WritesTest {
  @RegisterExtension final Application application = new Application();

  private static final Callable<?> NOTHING = () -> null;

  @CacheDefaults(cacheName = "shelf")
  static class Shelf {
    @CacheResult
    String find(String key) {
      return "found";
    }

    @CachePut
    void put(String key, @CacheValue String value) {}

    @CachePut
    void putMarked(@CacheValue String value, String ignored, @CacheKey String key) {}

    @CachePut
    Object putAfter(@CacheKey String key, @CacheValue Object value, Callable<?> body)
        throws Exception {
      return body.call();
    }

    @CachePut(afterInvocation = false)
    void putBefore(@CacheKey String key, @CacheValue String value, Callable<?> body)
        throws Exception {
      body.call();
    }

    @CachePut(cacheFor = IOException.class, noCacheFor = EOFException.class)
    void putDespite(@CacheKey String key, @CacheValue Object value, Callable<?> body)
        throws Exception {
      body.call();
    }

    @CacheRemove
    void removeAfter(@CacheKey String key, Callable<?> body) throws Exception {
      body.call();
    }

    @CacheRemove(afterInvocation = false)
    void removeBefore(@CacheKey String key, Callable<?> body) throws Exception {
      body.call();
    }

    @CacheRemove(evictFor = IOException.class)
    void removeDespite(@CacheKey String key, Callable<?> body) throws Exception {
      body.call();
    }

    @CacheRemoveAll
    void removeAllAfter(Callable<?> body) throws Exception {
      body.call();
    }

    @CacheRemoveAll(afterInvocation = false)
    void removeAllBefore(Callable<?> body) throws Exception {
      body.call();
    }

    @CacheRemoveAll(noEvictFor = IOException.class)
    void removeAllUnless(Callable<?> body) throws Exception {
      body.call();
    }
  }

  private interface Call {
    void with(Callable<?> body) throws Exception;
  }

  private Shelf shelf;

  @BeforeEach
  void start() {
    shelf = application.start(Shelf.class);
  }

  @Test
  void aPutValueIsWhatAResultMethodFinds() {
    shelf.put("a", "1");
    shelf.putMarked("2", "ignored", "b");

    assertThat(shelf.find("a"), is("1"));
    assertThat(shelf.find("b"), is("2"));
  }

  @Test
  void aPutStoresTheValueAndReturnsTheMethodsResult() throws Exception {
    assertThat(shelf.putAfter("a", "value", () -> "result"), is("result"));
    assertThat(application.entries("shelf"), contains("[a]=value"));
  }

  @Test
  void puttingNullRemovesTheEntry() {
    shelf.put("a", "1");
    shelf.put("a", null);

    assertThat(application.entries("shelf"), is(empty()));
  }

  @Test
  void removeTakesOneEntryAndRemoveAllTheRest() throws Exception {
    List.of("a", "b", "c").forEach(shelf::find);

    shelf.removeAfter("a", NOTHING);
    assertThat(application.entries("shelf"), containsInAnyOrder("[b]=found", "[c]=found"));
    shelf.removeAllAfter(NOTHING);
    assertThat(application.entries("shelf"), is(empty()));
  }

  @Test
  void byDefaultTheWriteFollowsTheMethodAndAnExceptionPreventsIt() throws Exception {
    for (Call call :
        List.<Call>of(
            body -> shelf.putAfter("a", "new", body),
            body -> shelf.removeAfter("a", body),
            shelf::removeAllAfter)) {
      assertThat(writesBeforeTheBody(call), is(false));
      assertThat(written(), is(true));
      assertThat(writesDespite(call, new IOException()), is(false));
    }
  }

  @Test
  void aWriteBeforeTheMethodStandsIfItThrows() throws Exception {
    for (Call call :
        List.<Call>of(
            body -> shelf.putBefore("a", "new", body),
            body -> shelf.removeBefore("a", body),
            shelf::removeAllBefore)) {
      assertThat(writesBeforeTheBody(call), is(true));
      assertThat(writesDespite(call, new IOException()), is(true));
    }
  }

  @Test
  void anIncludingListAloneWritesForWhatItListsAndSubclasses() {
    Call call = body -> shelf.removeDespite("a", body);

    assertThat(writesDespite(call, new EOFException()), is(true));
    assertThat(writesDespite(call, new IllegalStateException()), is(false));
  }

  @Test
  void anExcludingListAloneWritesForTheRest() {
    assertThat(writesDespite(shelf::removeAllUnless, new EOFException()), is(false));
    assertThat(writesDespite(shelf::removeAllUnless, new IllegalStateException()), is(true));
  }

  @Test
  void exclusionOutranksInclusion() {
    Call call = body -> shelf.putDespite("a", "new", body);

    assertThat(writesDespite(call, new IOException()), is(true));
    assertThat(writesDespite(call, new EOFException()), is(false));
    assertThat(writesDespite(call, new IllegalStateException()), is(false));
  }

  @Test
  void aFailedWriteReachesTheCallerButNeverHidesTheMethodsException() {
    Object uncopyable = new Object();

    assertThrows(CacheException.class, () -> shelf.putDespite("a", uncopyable, NOTHING));
    IOException thrown =
        assertThrows(
            IOException.class,
            () -> shelf.putDespite("a", uncopyable, throwing(new IOException())));
    assertThat(thrown.getSuppressed(), arrayContaining(instanceOf(CacheException.class)));
  }

  private boolean writesBeforeTheBody(Call call) throws Exception {
    shelf.put("a", "old");
    AtomicBoolean before = new AtomicBoolean();
    call.with(() -> before.getAndSet(written()));
    return before.get();
  }

  private boolean writesDespite(Call call, Exception failure) {
    shelf.put("a", "old");
    assertThat(assertThrows(Exception.class, () -> call.with(throwing(failure))), is(failure));
    return written();
  }

  private boolean written() {
    return !application.entries("shelf").contains("[a]=old");
  }

  private static Callable<?> throwing(Exception failure) {
    return () -> {
      throw failure;
    };
  }
}
