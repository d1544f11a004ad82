package dev.holdfast.examples.hibernate.demo;

import dev.holdfast.examples.hibernate.Shop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * Opens a shop for each contender and sends them all the same traffic.
 *
 * <p>Run one after the other, the later shop would find Hibernate compiled already. So the shops
 * take turns, a short round each and in shuffled order, and the early rounds are not counted. Each
 * round's answers must be the same from every shop: a cache that is fast but stale does not finish.
 */
record Race(Traffic traffic, int warmUpRounds, int timedRounds) {

  private record Lane(String name, Shop shop, List<Duration> rounds) {}

  /** Returns a result for each contender, in their order. */
  List<Result> run(List<Contender> contenders) {
    List<Lane> lanes = new ArrayList<>();
    try {
      for (Contender contender : contenders) {
        Shop shop = new Shop("shop" + lanes.size(), contender.settings());
        lanes.add(new Lane(contender.name(), shop, new ArrayList<>()));
        traffic.catalogue().stock(shop);
      }
      runRounds(lanes, 0, warmUpRounds);
      for (Lane lane : lanes) {
        lane.rounds().clear();
        lane.shop().sessions().getStatistics().clear();
      }
      runRounds(lanes, warmUpRounds, timedRounds);
      return lanes.stream()
          .map(
              lane -> Result.of(lane.name(), lane.rounds(), lane.shop().sessions().getStatistics()))
          .toList();
    } finally {
      lanes.forEach(lane -> lane.shop().close());
    }
  }

  private void runRounds(List<Lane> lanes, int first, int count) {
    Random order = new Random(first);
    List<Lane> turns = new ArrayList<>(lanes);
    for (int round = first; round < first + count; round++) {
      Collections.shuffle(turns, order);
      Set<Integer> checksums = new HashSet<>();
      for (Lane lane : turns) {
        long start = System.nanoTime();
        checksums.add(traffic.send(lane.shop(), round));
        lane.rounds().add(Duration.ofNanos(System.nanoTime() - start));
      }
      if (checksums.size() > 1) {
        throw new IllegalStateException("The shops gave different answers in round " + round);
      }
    }
  }
}
