package dev.holdfast.features;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the default policy to exact LRU, on traffic whose misses are not all followed by puts. */
class HitRatioTest extends CacheFixture {
  private static final int SIZE = 1000;
  private static final int POINTS = 2;

  private final Random random = new Random(5);

  enum Read {
    GET,
    ACQUIRE,
    CONTAINS_KEY,
    REMOVE,
    GET_AND_REMOVE,
    REPLACE,
    READING_PROCESSOR,
    COUNTING_PROCESSOR,
    FILLING_PROCESSOR,
    GET_ELSE_PUT
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "GET_ELSE_PUT")
  void tokensAreFoundFromTheFirstPassByAnyMethod(Read read) {
    Race race = new Race(SIZE);

    race.tokens(4 * SIZE, read, 1, 0.5, () -> SIZE / 2);

    race.assertNearLru();
  }

  @ParameterizedTest
  @EnumSource
  void tokensThatWereLookedUpBeforeTheirPutAreFoundOnceSomeAreMissed(Read read) {
    Race race = new Race(SIZE);
    race.looksFirst = true;
    race.background = () -> getElsePut(race.cache, race.lru, popularKey());
    race.tokens(6 * SIZE, read, 1, 0.5, () -> SIZE / 4);
    race.forgetScore();

    race.tokens(6 * SIZE, read, 1, 0.5, () -> SIZE / 4);

    race.assertNearLru();
  }

  @ParameterizedTest
  @CsvSource({
    "100, 3",
    "100, 90",
    "1000, 3",
    "1000, 950",
    "20000, 3",
    "20000, 5000",
    "20000, 18000"
  })
  void aTokenOutlastsAnyLagThatFits(int size, int lag) {
    Race race = new Race(size);

    race.tokens(4 * size, Read.CONTAINS_KEY, 1, 1, () -> lag);

    race.assertNearLru();
  }

  @ParameterizedTest
  @CsvSource({"1, 1000", "3, 200", "3, 600", "10, 100", "10, 300"})
  void sessionsAreFoundHoweverOftenTheyAreRead(int reads, int longestGap) {
    Race race = new Race(SIZE);

    race.tokens(10 * SIZE, Read.GET, reads, 1, () -> 1 + random.nextInt(longestGap));

    race.assertNearLru();
  }

  @Test
  void sessionsThatNearlyFillTheCacheAreAllKept() {
    Race race = new Race(SIZE);

    race.tokens(10 * SIZE, Read.GET, 3, 1, () -> 220);

    race.assertNearLru();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void tokensFindRoomInACacheOfPopularKeys(boolean stillPopular) {
    Race race = new Race(SIZE);
    IntStream.range(0, 20 * SIZE).forEach(i -> race.read(Read.GET_ELSE_PUT, popularKey()));
    race.forgetScore();
    if (stillPopular) {
      race.background = () -> getElsePut(race.cache, race.lru, popularKey());
    }

    race.tokens(10 * SIZE, Read.GET, 1, 1, () -> SIZE / 4);

    race.assertNearLru();
  }

  @Test
  void tokensAreFoundAfterALongStreamThatNobodyRead() {
    Race race = new Race(SIZE);
    race.background = () -> getElsePut(race.cache, race.lru, popularKey());
    race.tokens(50 * SIZE, Read.GET, 1, 0, () -> 1);

    race.tokens(30 * SIZE, Read.GET, 1, 1, () -> SIZE / 4);

    race.assertNearLru();
  }

  @Test
  void popularKeysWinTheirRoomBackFromAStreamThatNobodyReads() {
    Race race = new Race(SIZE);
    race.background = () -> race.read(Read.GET_ELSE_PUT, popularKey());

    race.tokens(60 * SIZE, Read.GET, 1, 0, () -> 1);

    assertThat(race.pointsOverLru(), greaterThan(10.0));
  }

  @ParameterizedTest
  @EnumSource(names = {"GET_ELSE_PUT", "COUNTING_PROCESSOR", "FILLING_PROCESSOR"})
  void popularKeysLeadFromTheStartHoweverMissesAreFilled(Read read) {
    Race race = new Race(SIZE);

    IntStream.range(0, 20 * SIZE).forEach(i -> race.read(read, popularKey()));

    assertThat(race.pointsOverLru(), greaterThan(2.5));
  }

  @ParameterizedTest
  @EnumSource(names = {"GET", "CONTAINS_KEY", "REMOVE"})
  void popularKeysKeepTheirLeadWhenSomeMissesAreNotFilled(Read other) {
    Race race = new Race(SIZE);

    for (int i = 0; i < 100 * SIZE; i++) {
      race.read(i % 10 == 0 ? other : Read.GET_ELSE_PUT, popularKey());
    }

    assertThat(race.pointsOverLru(), greaterThan(4.0));
  }

  @Test
  void sessionsAreFoundAmongEntriesThatExpire() {
    HoldfastCache<Long, Long> cache =
        cache(settings -> settings.setMaxSize(SIZE).setExpireAfterAccess(Duration.ofMinutes(10)));
    int found = 0;

    for (long key = 0; key < 10 * SIZE; key++) {
      clock.advance(Duration.ofSeconds(1));
      cache.put(key, key);
      found += key >= 450 && cache.get(key - 450) != null ? 1 : 0;
    }

    assertThat(100.0 * found / (10 * SIZE - 450), greaterThan(100.0 - POINTS));
  }

  @Test
  void tokensAreFoundOnSeveralThreads() throws InterruptedException {
    int size = 10_000;
    int lag = 1000;
    int tokensEach = 30_000;
    HoldfastCache<Long, Long> cache = cache(settings -> settings.setMaxSize(size));
    AtomicLong keys = new AtomicLong();
    AtomicLong found = new AtomicLong();
    Runnable client =
        () -> {
          for (int i = 0; i < tokensEach; i++) {
            long key = keys.getAndIncrement();
            cache.put(key, key);
            found.addAndGet(cache.get(Math.max(0, key - lag)) != null ? 1 : 0);
          }
        };
    List<Thread> threads = IntStream.range(0, 4).mapToObj(i -> new Thread(client)).toList();

    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }

    assertThat(100.0 * (double) found.get() / (4 * tokensEach), greaterThan(100.0 - POINTS));
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 150, 5000})
  void aBoundInWeightHitsAsWellAsTheSameRoomInEntries(int room) {
    Race inEntries = new Race(room);
    Race inBytes =
        new Race(
            room,
            cache(
                settings -> settings.setMaxSize((long) room << 20).setWeigher((k, v) -> 1 << 20)));

    for (Race race : List.of(inEntries, inBytes)) {
      random.setSeed(room);
      IntStream.range(0, 100_000).forEach(i -> race.read(Read.GET_ELSE_PUT, popularKey(room)));
      race.tokens(10 * room, Read.GET, 2, 1, () -> room / 4);
    }

    assertThat(inBytes.pointsOverLru(), closeTo(inEntries.pointsOverLru(), 0.2));
  }

  private long popularKey() {
    return popularKey(SIZE);
  }

  /** A key's odds are in inverse proportion to its rank. Tokens are the keys from 0 up. */
  private long popularKey(int size) {
    return -(long) Math.pow(50.0 * size, random.nextDouble());
  }

  private static void getElsePut(HoldfastCache<Long, Long> cache, Lru lru, long key) {
    finds(cache, Read.GET_ELSE_PUT, key);
    lru.finds(Read.GET_ELSE_PUT, key);
  }

  private static boolean finds(HoldfastCache<Long, Long> cache, Read read, long key) {
    return switch (read) {
      case GET -> cache.get(key) != null;
      case ACQUIRE -> {
        try (Lease<Long, Long> lease = cache.acquire(key)) {
          yield lease != null;
        }
      }
      case CONTAINS_KEY -> cache.containsKey(key);
      case REMOVE -> cache.remove(key);
      case GET_AND_REMOVE -> cache.getAndRemove(key) != null;
      case REPLACE -> cache.replace(key, key);
      case READING_PROCESSOR -> cache.invoke(key, (entry, unused) -> entry.getValue() != null);
      case COUNTING_PROCESSOR ->
          cache.invoke(
              key,
              (entry, unused) -> {
                boolean found = entry.exists();
                entry.setValue(found ? entry.getValue() + 1 : 1);
                return found;
              });
      case FILLING_PROCESSOR ->
          cache.invoke(
              key,
              (entry, unused) -> {
                boolean found = entry.getValue() != null;
                if (!found) {
                  entry.setValue(key);
                }
                return found;
              });
      case GET_ELSE_PUT -> cache.get(key) != null || !cache.putIfAbsent(key, key);
    };
  }

  private static final class Lru {
    private final Set<Long> keys = new LinkedHashSet<>();
    private final int size;

    Lru(int size) {
      this.size = size;
    }

    void put(long key) {
      keys.remove(key);
      keys.add(key);
      if (keys.size() > size) {
        keys.remove(keys.iterator().next());
      }
    }

    boolean finds(Read read, long key) {
      boolean found = keys.contains(key);
      if (read == Read.REMOVE || read == Read.GET_AND_REMOVE) {
        keys.remove(key);
      } else if (read == Read.GET_ELSE_PUT
          || read == Read.COUNTING_PROCESSOR
          || read == Read.FILLING_PROCESSOR
          || (found && read != Read.CONTAINS_KEY)) {
        put(key);
      }
      return found;
    }
  }

  /** Makes the same calls on a cache and on exact LRU, and keeps the score. */
  private final class Race {
    final HoldfastCache<Long, Long> cache;
    final Lru lru;
    Runnable background = () -> {};
    boolean looksFirst;

    private long nextToken;
    private int reads;
    private int hits;
    private int lruHits;

    Race(int size) {
      this(size, cache(settings -> settings.setMaxSize(size)));
    }

    Race(int size, HoldfastCache<Long, Long> cache) {
      this.cache = cache;
      this.lru = new Lru(size);
    }

    /** Puts new keys, and reads a share of them so many times, each after a gap in puts. */
    void tokens(int count, Read read, int times, double shareRead, IntSupplier gap) {
      Map<Integer, List<Long>> due = new HashMap<>();
      for (int step = 0; step < count; step++) {
        long token = nextToken++;
        if (looksFirst) {
          finds(cache, Read.CONTAINS_KEY, token);
        }
        cache.put(token, token);
        lru.put(token);
        int readsLeft = random.nextDouble() < shareRead ? times : 0;
        for (int at = step; readsLeft > 0; readsLeft--) {
          at += gap.getAsInt();
          due.computeIfAbsent(at, unused -> new ArrayList<>()).add(token);
        }
        due.getOrDefault(step, List.of()).forEach(key -> read(read, key));
        background.run();
      }
    }

    void read(Read read, long key) {
      reads++;
      hits += finds(cache, read, key) ? 1 : 0;
      lruHits += lru.finds(read, key) ? 1 : 0;
    }

    void forgetScore() {
      reads = 0;
      hits = 0;
      lruHits = 0;
    }

    double pointsOverLru() {
      return 100.0 * (hits - lruHits) / reads;
    }

    void assertNearLru() {
      assertThat("LRU's hits, without which this shows nothing", lruHits, greaterThan(reads / 2));
      assertThat("points over LRU", pointsOverLru(), greaterThan((double) -POINTS));
    }
  }
}
