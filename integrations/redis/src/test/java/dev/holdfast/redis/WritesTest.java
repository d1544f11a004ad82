package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.sameInstance;
import static org.hamcrest.Matchers.startsWith;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Peer;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WritesTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String LOCK = "holdfast:1:books:l:{s:k}";

  @Test
  void incrementsFromTwoJvmsLoseNothingAndRunOnce() throws IOException {
    Cache<String, String> cache = rig.node();
    Jvm peer = rig.peer(rig.url());

    peer.tell("increment", "n", 250);
    int runsHere = Peer.increment(cache, "n", 250);

    assertThat(peer.answer(), is("500"));
    assertThat(runsHere, is(500));
    assertThat(cache.get("n"), is("1000"));
  }

  @Test
  void conditionalWritesAreAtomicAcrossNodes() {
    List<CompletableFuture<Integer>> winners = new ArrayList<>();
    for (int node = 0; node < 3; node++) {
      Cache<String, Integer> cache = rig.node();
      winners.add(
          Await.inThread(
              () -> {
                int won = 0;
                for (int i = 0; i < 200; i++) {
                  won += cache.putIfAbsent("key" + i, 0) ? 1 : 0;
                  won += cache.replace("key" + i, 0, 1) ? 1 : 0;
                }
                return won;
              }));
    }

    assertThat(winners.stream().mapToInt(CompletableFuture::join).sum(), is(400));
  }

  @Test
  void aPlainPutAndAPlainGetAreOneRequestEach() {
    Cache<String, String> cache =
        rig.node(new HoldfastConfiguration<String, String>().setNearCache(false));
    cache.put("k", "loads the script");
    rig.server().run("CONFIG", "RESETSTAT");

    cache.get("k");
    assertThat(rig.server().reads() + rig.server().calls("evalsha"), is(1L));

    cache.put("k", "v");
    assertThat(rig.server().calls("evalsha") + rig.server().calls("eval"), is(1L));
  }

  @Test
  void aWriteWaitsForAnotherNodesProcessor() {
    Cache<String, String> first = rig.node();
    Cache<String, String> second = rig.node();

    CompletableFuture<String> replaced =
        first.invoke(
            "k",
            (entry, arguments) -> {
              long before = rig.server().calls("evalsha");
              var waiting = Await.inThread(() -> second.getAndPut("k", "second"));
              eventually(() -> rig.server().calls("evalsha"), greaterThan(before + 2));
              entry.setValue("first");
              return waiting;
            });

    assertThat(replaced.join(), is("first"));
  }

  @Test
  void aCommitAfterLosingTheLockIsRefused() {
    Cache<String, String> slow = rig.node();
    Cache<String, String> other = rig.node();
    AtomicInteger runs = new AtomicInteger();

    CacheException refusal =
        assertThrows(
            CacheException.class,
            () ->
                slow.invoke(
                    "k",
                    (entry, arguments) -> {
                      runs.incrementAndGet();
                      assertThat(rig.server().run("DEL", LOCK), is(1L));
                      other.put("k", "newer");
                      entry.setValue("older");
                      return null;
                    }));

    assertThat(
        refusal.getMessage(), stringContainsInOrder(rig.server().address(), "lock was lost"));
    assertThat(slow.get("k"), is("newer"));
    assertThat(runs.get(), is(1));
  }

  @Test
  void aLivingHolderKeepsItsLock() {
    Cache<String, String> cache =
        rig.node(Rig.url(rig.server().address(), "timeout=60s&lock-time=6s"));

    cache.invoke(
        "k",
        (entry, arguments) -> {
          eventually(() -> rig.server().calls("pexpire"), greaterThan(0L));
          entry.setValue("kept");
          return null;
        });

    assertThat(cache.get("k"), is("kept"));
    assertThat(rig.server().keys("*"), contains(Rig.ENTRY + "k}"));
  }

  @Test
  void aWaitForALockEnds() {
    Cache<String, String> cache =
        rig.node(Rig.url(rig.server().address(), "timeout=60s&lock-time=30ms"));
    rig.server().run("SET", LOCK, "somebody");

    CacheException failure = assertThrows(CacheException.class, () -> cache.put("k", "v"));

    assertThat(
        failure.getMessage(), stringContainsInOrder(rig.server().address(), "locked", "lock-time"));
  }

  @Test
  void aProcessorThatThrowsChangesNothingAndUnlocks() {
    Cache<String, String> cache = rig.node();

    assertThrows(
        EntryProcessorException.class,
        () ->
            cache.invoke(
                "k",
                (entry, arguments) -> {
                  entry.setValue("v");
                  throw new IllegalStateException();
                }));

    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void aProcessorThatWritesItsOwnKeyFailsAtOnce() {
    Cache<String, String> cache = rig.node();

    var failure =
        assertThrows(
            EntryProcessorException.class,
            () -> cache.invoke("k", (entry, arguments) -> cache.remove("k")));

    assertThat(failure.getMessage(), containsString("its own key"));
  }

  @Test
  void aWriteRefusedForLackOfMemoryIsNotReportedAsDone() {
    Cache<String, String> cache = rig.node();
    cache.put("old", "v");
    rig.server().run("CONFIG", "SET", "maxmemory", 1);
    try {
      CacheException failure = assertThrows(CacheException.class, () -> cache.put("k", "v"));

      assertThat(failure.getMessage(), stringContainsInOrder(rig.server().address(), "OOM"));
      assertThat(cache.containsKey("k"), is(false));
      assertThat(cache.remove("old"), is(true));
    } finally {
      rig.server().run("CONFIG", "SET", "maxmemory", 0);
    }
  }

  @Test
  void clearingAndIteratingTouchNoOtherCache() {
    CacheManager manager = rig.own(Rig.manager("redis=" + rig.url()));
    List<Cache<String, String>> caches = new ArrayList<>();
    for (String name : List.of("a", "a*", "a:e", "[ab]", "{a}", "a%002a")) {
      caches.add(manager.createCache(name, new MutableConfiguration<>()));
      caches.get(caches.size() - 1).put("{" + name + "}}", name);
    }
    rig.server().run("SET", "foreign", "data");

    for (Cache<String, String> cache : caches) {
      List<String> found = new ArrayList<>();
      cache.forEach(entry -> found.add(entry.getKey() + entry.getValue()));
      assertThat(found, contains("{" + cache.getName() + "}}" + cache.getName()));
      cache.clear();
    }

    assertThat(rig.server().calls("keys"), is(0L));
    assertThat(rig.server().keys("*"), contains("foreign"));
  }

  @Test
  void bulkCallsSpanManyPages() {
    HoldfastCache<String, Integer> cache = rig.node();
    Map<String, Integer> all = new HashMap<>();
    IntStream.range(0, 3000).forEach(i -> all.put((i % 3 == 0 ? "x" : "y") + i, i));
    cache.putAll(all);

    Map<String, Integer> walked = new HashMap<>();
    cache.forEach(
        entry -> assertThat(walked.put(entry.getKey(), entry.getValue()), is(nullValue())));

    assertThat(walked, is(all));
    assertThat(cache.getAll(all.keySet()), is(all));
    assertThat(cache.removePrefix("x"), is(1000L));
    cache.removeAll();
    assertThat(rig.server().run("DBSIZE"), is(0L));
  }

  @Test
  void closingKeepsTheEntriesAndDestroyingRemovesThem() {
    Cache<String, String> closed = rig.node();
    closed.put("k", "v");
    closed.close();
    Cache<String, String> destroyed = rig.node();
    assertThat(destroyed.get("k"), is("v"));

    destroyed.getCacheManager().destroyCache(Rig.CACHE);

    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void closingLeavesNoThreadAndNoConnection() {
    Cache<String, String> cache = rig.node();
    Ear.on(cache);
    cache.put("k", "v");

    cache.close();

    eventually(
        () -> Thread.getAllStackTraces().keySet().stream().map(Thread::getName).toList(),
        everyItem(allOf(not(startsWith("lettuce")), not(startsWith("holdfast-redis")))));
    eventually(() -> rig.server().text("CLIENT", "LIST"), not(containsString("name=holdfast")));
  }

  @Test
  void whatNeedsALocalEntrySaysWhy() {
    HoldfastCache<String, String> cache = rig.node();

    for (Supplier<?> call :
        List.<Supplier<?>>of(
            () -> cache.acquire("k"),
            () -> cache.acquireEvenIfExpired("k"),
            () -> cache.fetch("k", key -> null),
            () -> cache.fetchAsync("k", key -> null).join(),
            () -> cache.getAsync("k", key -> null).join(),
            () -> cache.reserve("k"))) {
      assertThat(
          assertThrows(UnsupportedOperationException.class, call::get).getMessage(),
          stringContainsInOrder("books", "Redis, because", "; use "));
    }
  }

  @Test
  void aCacheThatStoresByReferenceStaysLocal() {
    Cache<String, Object> cache =
        rig.node(new MutableConfiguration<String, Object>().setStoreByValue(false));
    Object value = new Object();

    cache.put("k", value);

    assertThat(cache.get("k"), is(sameInstance(value)));
    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void aNodeThatHasWaitedForALockGoesBeforeTheOneThatJustHadIt() {
    Cache<String, String> busy = rig.node();
    Cache<String, String> waiting = rig.node();
    EntryProcessor<String, String, Object> append =
        (entry, arguments) -> {
          entry.setValue(entry.getValue() + arguments[0]);
          return null;
        };
    List<Supplier<Object>> writes =
        List.of(
            () -> waiting.invoke("k", append, "waiting"),
            () -> {
              waiting.put("k", "waiting");
              return null;
            });
    for (Supplier<Object> write : writes) {
      busy.put("k", "");
      CompletableFuture<Object> waiter =
          busy.invoke(
              "k",
              (entry, arguments) -> {
                CompletableFuture<Object> started = Await.inThread(write);
                Await.eventually(() -> rig.server().keys("*:t:*").size(), is(1));
                return started;
              });

      busy.invoke("k", append, ", busy");

      waiter.join();
      assertThat(busy.get("k"), is("waiting, busy"));
    }
  }

  @Test
  void destroyingRemovesTheEntriesOfACacheThatIsNotOpen() {
    rig.node().put("k", "v");
    CacheManager byDefault = rig.own(Rig.manager("redis=" + rig.url()));
    byDefault.destroyCache(Rig.CACHE);
    assertThat(rig.server().keys("*"), is(empty()));
    assertThat(byDefault.getCacheNames().iterator().hasNext(), is(false));

    CacheManager byCode = rig.own(Rig.manager());
    Cache<Object, Object> closed =
        byCode.createCache(Rig.CACHE, new HoldfastConfiguration<>().setRedis(rig.url()));
    closed.put("k", "v");
    closed.close();
    byCode.destroyCache(Rig.CACHE);
    assertThat(rig.server().keys("*"), is(empty()));
  }
}
