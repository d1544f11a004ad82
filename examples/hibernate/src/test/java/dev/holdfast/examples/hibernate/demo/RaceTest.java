package dev.holdfast.examples.hibernate.demo;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.aMapWithSize;
import static org.hamcrest.Matchers.anEmptyMap;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import dev.holdfast.examples.hibernate.Catalogue;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RaceTest {

  @Test
  void theCachedShopGivesTheSameAnswersWithATenthOfTheSql() {
    Race race = new Race(new Traffic(new Catalogue(40, 10, 3), 300), 1, 2);

    List<Result> results = race.run(Demo.CONTENDERS);

    Result uncached = results.get(0);
    Result cached = results.get(1);
    assertThat(cached.statementsPerRound(), lessThan(uncached.statementsPerRound() / 10));
    assertThat(uncached.hitRatios(), is(anEmptyMap()));
    assertThat(cached.hitRatios(), is(aMapWithSize(6)));
    assertThat(cached.hitRatios().values(), everyItem(greaterThan(0.8)));
  }

  @Test
  void resultsAreLaidOutSideBySide() {
    Map<String, Double> hitRatios = Map.of("dev.holdfast.examples.hibernate.Book", 0.975);

    String table =
        Table.of(
            List.of(
                new Result("no cache", 2_400, Duration.ofMillis(50), Map.of()),
                new Result("Holdfast", 30, Duration.ofMillis(20), hitRatios)));

    assertThat(
        table.lines().toList(),
        contains(
            "                          no cache   Holdfast",
            "SQL statements a round       2,400         30",
            "time a round (median)      50.0 ms    20.0 ms",
            "speed                        1.00x      2.50x",
            "",
            "hit ratio by region",
            "  Book                           -      97.5%"));
  }
}
