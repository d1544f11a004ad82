package dev.holdfast.examples.hibernate.demo;

import dev.holdfast.examples.hibernate.Catalogue;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Runs the shop without a second-level cache and with Holdfast: {@code mvn -q -P demo verify}. */
public final class Demo {
  static final List<Contender> CONTENDERS =
      List.of(Contender.NO_CACHE, new Contender("Holdfast", Map.of()));

  private static final Catalogue CATALOGUE = new Catalogue(2_000, 500, 12);

  private Demo() {}

  public static void main(String[] args) {
    show(CONTENDERS, 60, 31);
    System.out.printf("%nThe same shop on one setting, holdfast.manager.max-memory=1MB:%n%n");
    System.out.print(OneBudget.table(OneBudget.run(new Traffic(CATALOGUE, 1_000), 20)));
  }

  static void show(List<Contender> contenders, int warmUpRounds, int timedRounds) {
    Logger.getLogger("").setLevel(Level.WARNING);
    Traffic traffic = new Traffic(CATALOGUE, 1_000);
    System.out.printf(
        Locale.ROOT,
        "A shop of %,d books on Hibernate and in-memory H2, in rounds of %,d requests.%n"
            + "The shops take turns: %d rounds to warm up, then %d timed...%n%n",
        CATALOGUE.books(),
        traffic.requests(),
        warmUpRounds,
        timedRounds);
    System.out.println(Table.of(new Race(traffic, warmUpRounds, timedRounds).run(contenders)));
    System.out.println("Every shop gave the same answers.");
  }
}
