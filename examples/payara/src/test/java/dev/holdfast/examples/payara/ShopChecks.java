package dev.holdfast.examples.payara;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.io.StringReader;
import java.util.Properties;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What holds whether Payara runs Hazelcast or not. A subclass starts the server. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ShopChecks {
  PayaraMicro payara;

  @AfterAll
  void stop() throws InterruptedException {
    if (payara != null) {
      payara.stop();
    }
  }

  @Test
  void theInjectedManagerIsHoldfastsAndFollowsMicroProfileConfig() throws Exception {
    assertThat(report().getProperty("provider"), is("dev.holdfast.HoldfastCachingProvider"));
    assertThat(figure("titles.max-size"), is(500L));
  }

  @Test
  void aResultIsCachedInHoldfastAndNowhereElse() throws Exception {
    payara.send("DELETE", "/shop/caches/titles", "");
    long queries = figure("database.queries");
    long hits = figure("titles.hits");

    assertThat(payara.get("/shop/books/1"), is("Moby-Dick"));
    assertThat(payara.get("/shop/books/1"), is("Moby-Dick"));
    assertThat(figure("database.queries"), is(queries + 1));
    assertThat(figure("titles.hits"), is(hits + 1));

    // A second cache behind Holdfast would answer in the database's place.
    payara.send("DELETE", "/shop/caches/titles", "");
    payara.get("/shop/books/1");
    assertThat(figure("database.queries"), is(queries + 2));
  }

  @Test
  void aPutAndARemovalKeepTheCacheCurrent() throws Exception {
    payara.get("/shop/books/3");
    long queries = figure("database.queries");

    payara.send("PUT", "/shop/books/3", "Emma");
    assertThat(payara.get("/shop/books/3"), is("Emma"));
    assertThat(figure("database.queries"), is(queries));

    payara.send("DELETE", "/shop/books/3", "");
    assertThat(payara.exchange("GET", "/shop/books/3", "").statusCode(), is(404));
  }

  @Test
  void payarasNamedCacheGetsBothItsAttributesAndTheSettings() throws Exception {
    assertThat(payara.get("/shop/books/2/price"), is("1100"));
    assertThat(payara.get("/shop/books/2/price"), is("1100"));

    assertThat(figure("prices.loads"), is(1L));
    assertThat(figure("prices.hits"), is(1L));
    assertThat(figure("prices.max-size"), is(200L));
  }

  long figure(String name) throws Exception {
    return Long.parseLong(report().getProperty(name));
  }

  private Properties report() throws Exception {
    Properties report = new Properties();
    report.load(new StringReader(payara.get("/shop/caches")));
    return report;
  }
}
