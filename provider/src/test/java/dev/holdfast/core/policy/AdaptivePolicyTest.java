package dev.holdfast.core.policy;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Keys;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Drives the policy as one segment would, with patterns whose best hit ratio is known. */
class AdaptivePolicyTest {
  private static final int CAPACITY = 1000;
  private static final int STRANGERS = 1_000_000;

  private final AdaptivePolicy<Integer, Integer> policy = new AdaptivePolicy<>();
  private final Map<Integer, Entry<Integer, Integer>> held = new HashMap<>();
  private final Random random = new Random(11);
  private IntUnaryOperator weigher = key -> 1;
  private long weight;

  @ParameterizedTest
  @ValueSource(ints = {1010, 1030, 1200, 3000, 5000, 5030, 10_000})
  void aLoopHitsOnAsMuchOfItAsFits(int length) {
    assertThat(hitsPerRoundOfLoop(length), greaterThan(0.95 * CAPACITY));
  }

  @Test
  void heavyNewcomersDoNotWearALoopAway() {
    weigher = key -> key % 10 == 0 ? 31 : 1;

    assertThat(hitsPerRoundOfLoop(1000), greaterThan(0.85 * CAPACITY / 4));
  }

  @Test
  void aLoopLongerThanTheHistoryRefillsAnEmptiedCache() {
    hitRatio(2 * CAPACITY, i -> STRANGERS + i);
    Map.copyOf(held).values().forEach(this::remove);

    assertThat(hitsPerRoundOfLoop(10 * CAPACITY), greaterThan(0.85 * CAPACITY));
  }

  @Test
  void aScanLeavesTheWorkingSetAlone() {
    hitRatio(CAPACITY, i -> -1 - i);
    hitRatio(20 * CAPACITY, i -> i % 2 == 0 ? random.nextInt(500) : 2 * STRANGERS + i);
    hitRatio(10 * CAPACITY, i -> STRANGERS + i);

    assertThat(hitRatio(500, i -> i), greaterThan(0.98));
  }

  @Test
  void aNewWorkingSetReplacesAPopularOldOne() {
    hitRatio(50 * CAPACITY, i -> i % 2 == 0 ? random.nextInt(900) : STRANGERS + i);
    hitRatio(10 * CAPACITY, i -> 1000 + random.nextInt(900));

    assertThat(hitRatio(CAPACITY, i -> 1000 + random.nextInt(900)), greaterThan(0.97));
  }

  @Test
  void probationGrowsWhenKeysAreWantedOnceMoreAndNeverAgain() {
    IntUnaryOperator keys = i -> i % 2 == 0 ? i / 2 : i / 2 - random.nextInt(300);
    hitRatio(30 * CAPACITY, keys);

    assertThat(hitRatio(10 * CAPACITY, i -> keys.applyAsInt(30 * CAPACITY + i)), greaterThan(0.48));
  }

  @ParameterizedTest
  @ValueSource(ints = {50, 200, 450})
  void keysThatAreWantedOnceMoreAfterAFixedLagAreKept(int lag) {
    IntUnaryOperator keys = i -> i % 2 == 0 ? i / 2 : i / 2 - lag;
    hitRatio(10 * CAPACITY, keys);

    assertThat(hitRatio(10 * CAPACITY, i -> keys.applyAsInt(10 * CAPACITY + i)), greaterThan(0.49));
  }

  @Test
  void aScanBackAndForthGetsMostOfWhatFits() {
    int length = 3 * CAPACITY / 2;
    IntUnaryOperator keys = i -> i / length % 2 == 0 ? i % length : length - 1 - i % length;

    assertThat(length * hitRatio(30 * length, keys), greaterThan(0.8 * CAPACITY));
  }

  @Test
  void popularKeysBeatRecentOnes() {
    // A key's odds are in inverse proportion to its rank, so the best thousand get 60%.
    IntUnaryOperator keys = i -> (int) Math.pow(100_000, random.nextDouble());
    hitRatio(100 * CAPACITY, keys);

    assertThat(hitRatio(200 * CAPACITY, keys), greaterThan(0.578));
  }

  @Test
  void ofEquallyPopularKeysTheLightOnesAreKept() {
    int[] weights = random.ints(400).map(coin -> coin < 0 ? 9 : 1).toArray();
    weigher = key -> weights[key];

    // Blind to weight, a cache would hold about 200 of these keys, and at best about 290.
    assertThat(hitsPerRoundOfLoop(400), greaterThan(250.0));
  }

  @Test
  void aNewKeyThatIsReadAllTheTimeIsNeverEvicted() {
    hitRatio(3 * CAPACITY, i -> STRANGERS + i);
    request(0);

    assertThat(hitRatio(10 * CAPACITY, i -> i % 2 == 0 ? 0 : i), is(0.5));
  }

  @Test
  void aNewEntryOutlastsTheNextFewInsertions() {
    for (int key = 0; key < 5 * CAPACITY; key++) {
      request(key);

      assertThat(held.containsKey(Math.max(0, key - 4)), is(true));
    }
  }

  @Test
  void furtherHitsInATickChangeNothing() {
    hitRatio(CAPACITY / 2, i -> i);
    Entry<Integer, Integer> entry = held.get(0);
    request(0);
    short last = entry.last;
    byte hits = entry.hits;

    hitRatio(10, i -> 0);

    assertThat(entry.last, is(last));
    assertThat(entry.hits, is(hits));
  }

  private double hitsPerRoundOfLoop(int length) {
    hitRatio(10 * length, i -> i % length);
    return length * hitRatio(10 * length, i -> i % length);
  }

  private double hitRatio(int requests, IntUnaryOperator keys) {
    int hits = 0;
    for (int i = 0; i < requests; i++) {
      hits += request(keys.applyAsInt(i)) ? 1 : 0;
    }
    return (double) hits / requests;
  }

  private boolean request(int key) {
    Entry<Integer, Integer> entry = held.get(key);
    if (entry != null) {
      policy.onHit(entry);
      return true;
    }
    int hash = Keys.spread(key);
    policy.onMiss(hash);
    entry = new Entry<>(key, hash, key, weigher.applyAsInt(key));
    while (weight + entry.weight() > CAPACITY) {
      Entry<Integer, Integer> victim = policy.victim(CAPACITY);
      policy.onEviction(victim);
      remove(victim);
    }
    policy.add(entry, CAPACITY);
    held.put(key, entry);
    weight += entry.weight();
    return false;
  }

  private void remove(Entry<Integer, Integer> entry) {
    policy.queueOf(entry).remove(entry);
    held.remove(entry.key);
    weight -= entry.weight();
  }
}
