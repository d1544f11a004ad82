package dev.holdfast.examples.hibernate.demo;

import dev.holdfast.examples.hibernate.Catalogue;
import dev.holdfast.examples.hibernate.Shop;
import java.util.Random;

/**
 * A repeatable run of requests: of every 500, one changes a price, and on average 300 ask for a
 * book, 125 for an author and the rest for a genre's cheapest books. A few books and authors are
 * asked for far more often than the others.
 */
record Traffic(Catalogue catalogue, int requests) {

  /** Sends the requests that the seed stands for, and returns a checksum of the answers. */
  int send(Shop shop, long seed) {
    Random random = new Random(seed);
    int checksum = 0;
    for (int request = 0; request < requests; request++) {
      Object answer = request % 500 == 0 ? write(shop, random) : read(shop, random);
      checksum = 31 * checksum + answer.hashCode();
    }
    return checksum;
  }

  private Object write(Shop shop, Random random) {
    return shop.raisePrice(Catalogue.isbn(popular(random, catalogue.books())), 10);
  }

  private Object read(Shop shop, Random random) {
    int percent = random.nextInt(100);
    if (percent < 60) {
      return shop.bookPage(Catalogue.isbn(popular(random, catalogue.books())));
    }
    if (percent < 85) {
      return shop.authorPage(popular(random, catalogue.authors()));
    }
    return shop.cheapest(random.nextInt(catalogue.genres()));
  }

  /** Half of the picks fall in the first eighth of the range. */
  private static int popular(Random random, int range) {
    return (int) (range * Math.pow(random.nextDouble(), 3));
  }
}
