package dev.holdfast.examples.hibernate.demo;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.hibernate.stat.CacheRegionStatistics;
import org.hibernate.stat.Statistics;

/** What one contender did in the timed rounds, as Hibernate counted it. */
record Result(
    String name, long statementsPerRound, Duration medianRound, Map<String, Double> hitRatios) {

  static Result of(String name, List<Duration> rounds, Statistics statistics) {
    Map<String, Double> hitRatios = new TreeMap<>();
    for (String region : statistics.getSecondLevelCacheRegionNames()) {
      CacheRegionStatistics counts = statistics.getCacheRegionStatistics(region);
      long reads = counts == null ? 0 : counts.getHitCount() + counts.getMissCount();
      if (counts != null && reads > 0) {
        hitRatios.put(region, (double) counts.getHitCount() / reads);
      }
    }
    Duration median = rounds.stream().sorted().toList().get(rounds.size() / 2);
    return new Result(
        name, statistics.getPrepareStatementCount() / rounds.size(), median, hitRatios);
  }
}
