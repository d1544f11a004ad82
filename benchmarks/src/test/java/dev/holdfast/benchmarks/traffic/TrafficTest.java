package dev.holdfast.benchmarks.traffic;

import static dev.holdfast.benchmarks.traffic.Tokens.readBy;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;

import dev.holdfast.benchmarks.caches.Provider;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

final class TrafficTest {
  private static final int SIZE = 100;

  @Test
  void lruKeepsATokenUntilAsManyKeysAsItHoldsAreNewer() {
    assertThat(lru(readBy(Call.CONTAINS_KEY, 0.99).source()), is(100.0));
    assertThat(lru(readBy(Call.CONTAINS_KEY, 1).source()), is(0.0));
  }

  @Test
  void aSourceThatIsNotCountedStillTakesRoom() {
    Source tokens = readBy(Call.CONTAINS_KEY, 0.6).source();

    assertThat(lru(tokens, Sources.strangers(Call.GET).uncounted()), is(100.0));
    assertThat(lru(tokens, Sources.strangers(Call.PUT).uncounted()), is(0.0));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "PUT")
  void withRoomForAllEveryProviderAnswersACallAsLruDoes(Call read) {
    List<Phase> phases = List.of(Phase.of(1, readBy(read, 0.1).times(2).source()));

    for (Provider provider : Provider.JCACHE) {
      assertThat(
          provider.title(),
          Player.through(provider, phases, SIZE, 1),
          is(Player.throughLru(phases, SIZE, 1)));
    }
  }

  @Test
  void aSeedFixesTheRandomTraffic() {
    assertThat(RandomTraffic.of(7).name(), is(RandomTraffic.of(7).name()));
    assertThat(RandomTraffic.of(7).name(), not(RandomTraffic.of(8).name()));
    assertThat(lru(Sources.popular(5)), is(lru(Sources.popular(5))));
  }

  private static double lru(Source... sources) {
    return Player.throughLru(List.of(Phase.of(10, sources)), SIZE, 1);
  }
}
