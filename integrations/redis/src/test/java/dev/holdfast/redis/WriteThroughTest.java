package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.redis.testing.Await;
import dev.holdfast.redis.testing.Database;
import dev.holdfast.redis.testing.Relay;
import dev.holdfast.redis.testing.Rig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WriteThroughTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static Cache<Integer, String> node(BiConsumer<Integer, String> database) {
    CacheWriter<Integer, String> writer =
        new CacheWriter<>() {
          @Override
          public void write(Cache.Entry<? extends Integer, ? extends String> entry) {
            database.accept(entry.getKey(), entry.getValue());
          }

          @Override
          public void writeAll(
              Collection<Cache.Entry<? extends Integer, ? extends String>> entries) {
            entries.forEach(this::write);
          }

          @Override
          public void delete(Object key) {
            database.accept((Integer) key, null);
          }

          @Override
          public void deleteAll(Collection<?> keys) {
            keys.forEach(this::delete);
          }
        };
    return rig.node(
        new MutableConfiguration<Integer, String>()
            .setWriteThrough(true)
            .setCacheWriterFactory(() -> writer));
  }

  @Test
  void bulkWritesInOppositeOrdersFinishAndAgreeWithTheDatabase() {
    Map<Integer, String> database = new ConcurrentHashMap<>();
    List<CompletableFuture<?>> nodes = new ArrayList<>();
    for (Comparator<Integer> order :
        List.<Comparator<Integer>>of(Comparator.naturalOrder(), Comparator.reverseOrder())) {
      Cache<Integer, String> cache = node(database::put);
      Map<Integer, String> batch = new TreeMap<>(order);
      nodes.add(
          Await.inThread(
              () -> {
                for (int round = 0; round < 20; round++) {
                  for (int key = 0; key < 10; key++) {
                    batch.put(key, order + " " + round);
                  }
                  cache.putAll(batch);
                }
                return null;
              }));
    }
    nodes.forEach(CompletableFuture::join);

    assertThat(database.keySet(), hasSize(10));
    assertThat(rig.<Integer, String>node().getAll(database.keySet()), is(database));
  }

  @Test
  void aLostLockDoesNotCallTheWriterAgain() {
    List<Object> locksTaken = new ArrayList<>();
    Cache<Integer, String> cache =
        node((key, value) -> locksTaken.add(rig.server().run("DEL", "holdfast:1:books:l:{i:1}")));

    assertThrows(CacheException.class, () -> cache.put(1, "v"));

    assertThat(locksTaken, contains(1L));
    assertThat(rig.server().keys("*"), is(empty()));
  }

  @Test
  void theWriterNeverHearsOfAValueThatCannotBeStored() {
    Map<Integer, String> database = new ConcurrentHashMap<>();
    Cache<Integer, String> cache = node(database::put);
    String tooLarge = "x".repeat((8 << 20) + 1);
    cache.put(1, "old");

    assertThrows(CacheException.class, () -> cache.put(1, tooLarge));
    assertThrows(
        CacheException.class,
        () ->
            cache.invoke(
                1,
                (entry, arguments) -> {
                  entry.setValue(tooLarge);
                  return null;
                }));
    assertThrows(
        CacheException.class, () -> cache.putAll(new TreeMap<>(Map.of(1, tooLarge, 2, "new"))));

    assertThat(database.get(1).length(), is(3));
    assertThat(cache.getAll(Set.of(1, 2)), is(Map.of(1, "old", 2, "new")));
    assertThat(database.get(2), is("new"));
  }

  @Test
  void aKeyThatFailsLeavesTheRestOfItsBatchInStepWithTheDatabase() {
    Map<Integer, String> database = new ConcurrentHashMap<>();
    Cache<Integer, String> cache =
        node(
            (key, value) -> {
              database.put(key, value);
              rig.server().run("DEL", "holdfast:1:books:l:{i:2}");
            });
    rig.server().run("SET", "holdfast:1:books:e:{i:1}", "junk");

    assertThrows(
        CacheException.class,
        () -> cache.putAll(new TreeMap<>(Map.of(1, "unreadable", 2, "lock lost", 3, "new"))));

    assertThat(database.keySet(), is(Set.of(2, 3)));
    assertThat(cache.get(3), is("new"));
  }

  @Test
  void afterALostLockTheOldValueIsGoneEvenIfAnotherNodeHasTheLockAndStoresIt() {
    String lock = "holdfast:1:books:l:{s:k}";
    Database database = new Database();
    Cache<String, String> cache =
        rig.node(
            Rig.url(rig.server().address(), "timeout=60s&heartbeat=50ms"),
            database.behind(new HoldfastConfiguration<>()));
    cache.put("k", "old");
    String old = rig.server().text("GET", Rig.ENTRY + "k}");
    database.afterWrite = () -> rig.server().run("SET", lock, "another node's");

    assertThrows(CacheException.class, () -> cache.put("k", "new"));
    assertThat(cache.get("k"), is("new"));

    rig.server().run("SET", Rig.ENTRY + "k}", old);
    rig.server().run("DEL", lock);
    eventually(() -> cache.get("k"), is("new"));
  }

  @Test
  void afterACommitThatCouldNotBeSentTheOldValueIsNotServed() throws IOException {
    Relay relay = rig.own(new Relay(rig.server()));
    Database database = new Database();
    Cache<String, String> cache =
        rig.node(
            Rig.url(relay.address(), "timeout=1s"), database.behind(new HoldfastConfiguration<>()));
    cache.put("k", "old");
    database.afterWrite = relay::cutAndRefuse;

    assertThrows(CacheException.class, () -> cache.remove("k"));
    relay.mend();

    List<String> answers = new ArrayList<>();
    eventually(() -> answers.add(cache.get("k")), is(true));
    assertThat(answers, contains(nullValue()));
  }
}
