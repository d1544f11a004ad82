package dev.holdfast.examples.hibernate.demo;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.matchesPattern;

import dev.holdfast.CacheStats;
import dev.holdfast.examples.hibernate.Catalogue;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OneBudgetTest {
  @Test
  void theRegionsFillOneMegabyteAndTheBooksWouldGainByMore() {
    Map<String, CacheStats> regions =
        OneBudget.run(new Traffic(new Catalogue(2_000, 500, 12), 1_000), 4);

    assertThat(
        (double) regions.values().stream().mapToLong(CacheStats::bytes).sum(),
        closeTo(1 << 20, 20_000));
    CacheStats books = regions.get("Book");
    assertThat(books.hitRatioAtTwiceSize(), greaterThan(books.hitRatio() + 0.03));
    assertThat(
        OneBudget.table(regions).lines().toList(),
        hasItem(matchesPattern("Book +[\\d,]+ +[\\d.]+% +[\\d.]+%")));
  }
}
