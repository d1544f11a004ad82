package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.arrayContaining;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.EOFException;
import java.io.IOException;
import javax.cache.CacheException;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheResult;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.ThrowingConsumer;

class CacheResultTest {
  @RegisterExtension final Application application = new Application();

  static class Library {
    private int calls;
    private Object answer = "answer";

    int calls() {
      return calls;
    }

    /** Sets what the methods return or, if it is throwable, throw. */
    void answerWith(Object answer) {
      this.answer = answer;
    }

    private Object answer() throws Exception {
      calls++;
      if (answer instanceof Error error) {
        throw error;
      }
      if (answer instanceof Exception exception) {
        throw exception;
      }
      return answer;
    }

    @CacheResult(cacheName = "results")
    Object find(Object key) throws Exception {
      return answer();
    }

    @CacheResult(cacheName = "results", skipGet = true, exceptionCacheName = "failures")
    Object refresh(Object key) throws Exception {
      return answer();
    }

    @CacheResult(cacheName = "results")
    Object findMarked(@CacheKey String first, Thread ignored, @CacheKey int second)
        throws Exception {
      return answer();
    }

    @CacheResult
    int count(String text, int limit) {
      return ++calls;
    }

    @CacheResult(cacheName = "results", exceptionCacheName = "failures")
    Object cachingAll(Object key) throws Exception {
      return answer();
    }

    @CacheResult(
        exceptionCacheName = "failures",
        cachedExceptions = {IOException.class, LinkageError.class})
    Object cachingListed(Object key) throws Exception {
      return answer();
    }

    @CacheResult(exceptionCacheName = "failures", nonCachedExceptions = IOException.class)
    Object cachingOthers(Object key) throws Exception {
      return answer();
    }

    @CacheResult(
        exceptionCacheName = "failures",
        cachedExceptions = IOException.class,
        nonCachedExceptions = EOFException.class)
    Object cachingSome(Object key) throws Exception {
      return answer();
    }
  }

  private Library library;

  @BeforeEach
  void start() {
    library = application.start(Library.class);
  }

  @Test
  void theMethodRunsOnceForEachKey() throws Exception {
    assertThat(library.find("a"), is("answer"));
    library.answerWith("later");

    assertThat(library.find("a"), is("answer"));
    assertThat(library.find("b"), is("later"));
    assertThat(library.calls(), is(2));
  }

  @Test
  void theDefaultCacheIsNamedAfterTheMethod() {
    assertThat(library.count("a", 1), is(1));
    assertThat(library.count("a", 1), is(1));

    assertThat(
        application.entries(Library.class.getName() + ".count(java.lang.String,int)"),
        contains("[a, 1]=1"));
  }

  @Test
  void nullAndArrayArgumentsMakeKeysByContent() throws Exception {
    for (int round = 0; round < 2; round++) {
      library.find(null);
      library.find(new int[][] {{1, 2}});
      library.find(new int[][] {{1, 3}});
    }

    assertThat(library.calls(), is(3));
  }

  @Test
  void markedParametersAloneMakeTheKey() throws Exception {
    library.findMarked("a", Thread.currentThread(), 1);
    library.findMarked("a", null, 1);

    assertThat(library.calls(), is(1));
    assertThat(application.entries("results"), contains("[a, 1]=answer"));
  }

  @Test
  void aNullResultIsNotCached() throws Exception {
    library.answerWith(null);

    assertThat(library.find("a"), is(nullValue()));
    assertThat(library.find("a"), is(nullValue()));
    assertThat(library.calls(), is(2));
  }

  @Test
  void skipGetAlwaysRunsTheMethodAndReplacesTheEntry() throws Exception {
    library.find("a");
    library.answerWith("fresh");

    assertThat(library.refresh("a"), is("fresh"));
    assertThat(library.find("a"), is("fresh"));
    assertThat(library.calls(), is(2));
  }

  @Test
  void skipGetWithANullResultRemovesTheEntry() throws Exception {
    library.find("a");
    library.answerWith(null);
    library.refresh("a");

    assertThat(application.entries("results"), is(empty()));
  }

  @Test
  void skipGetCachesAnExceptionButNeverRethrowsOne() throws Exception {
    library.answerWith(new IOException("down"));
    assertThrows(IOException.class, () -> library.refresh("a"));
    library.answerWith("up");

    assertThat(
        assertThrows(IOException.class, () -> library.cachingAll("a")).getMessage(), is("down"));
    assertThat(library.refresh("a"), is("up"));
    assertThat(library.cachingAll("a"), is("up"));
  }

  @Test
  void exceptionsAreNotCachedWithoutAnExceptionCache() {
    assertThat(isCached(library::find, new IOException()), is(false));
  }

  @Test
  void withoutListsEveryExceptionIsCachedButNoError() {
    assertThat(isCached(library::cachingAll, new IOException()), is(true));
    assertThat(isCached(library::cachingAll, new IllegalStateException()), is(true));
    assertThat(isCached(library::cachingAll, new LinkageError()), is(false));
  }

  @Test
  void cachedExceptionsAloneAdmitsWhatItListsAndSubclasses() {
    assertThat(isCached(library::cachingListed, new EOFException()), is(true));
    assertThat(isCached(library::cachingListed, new LinkageError()), is(true));
    assertThat(isCached(library::cachingListed, new IllegalStateException()), is(false));
  }

  @Test
  void nonCachedExceptionsAloneAdmitsTheRest() {
    assertThat(isCached(library::cachingOthers, new EOFException()), is(false));
    assertThat(isCached(library::cachingOthers, new IllegalStateException()), is(true));
  }

  @Test
  void nonCachedExceptionsOutranksCachedExceptions() {
    assertThat(isCached(library::cachingSome, new IOException()), is(true));
    assertThat(isCached(library::cachingSome, new EOFException()), is(false));
    assertThat(isCached(library::cachingSome, new IllegalStateException()), is(false));
  }

  @Test
  void anExceptionThatCannotBeCachedStillReachesTheCaller() {
    class Uncopyable extends IOException {
      final Thread thread = Thread.currentThread();
    }
    library.answerWith(new Uncopyable());

    Uncopyable thrown = assertThrows(Uncopyable.class, () -> library.cachingAll("a"));

    assertThat(thrown.thread, is(Thread.currentThread()));
    assertThat(thrown.getSuppressed(), arrayContaining(instanceOf(CacheException.class)));
  }

  @Test
  void aCacheThatTheApplicationCreatedIsUsed() throws Exception {
    application
        .manager()
        .createCache("results", new MutableConfiguration<>().setStoreByValue(false));
    Object uncopyable = new Object();
    library.answerWith(uncopyable);
    library.find("a");

    assertThat(library.find("a"), is(sameInstance(uncopyable)));
    assertThat(library.calls(), is(1));
  }

  @Test
  void aDestroyedCacheIsCreatedAgain() throws Exception {
    library.find("a");
    application.manager().destroyCache("results");
    library.find("a");
    library.find("a");

    assertThat(library.calls(), is(2));
  }

  private boolean isCached(ThrowingConsumer<Object> method, Throwable failure) {
    library.answerWith(failure);
    int before = library.calls();
    for (int call = 0; call < 2; call++) {
      assertThrows(failure.getClass(), () -> method.accept(before));
    }
    return library.calls() == before + 1;
  }
}
