package dev.holdfast.examples.spring;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.startsWith;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Drives the fat jar over HTTP, as its users and its operators would. */
class CatalogueIT {
  private static final String HITS = "cache.gets?tag=cache:books&tag=result:hit";
  private static final String MISSES = "cache.gets?tag=cache:books&tag=result:miss";

  private static RunningJar application;

  @BeforeAll
  static void start() throws IOException {
    application = new RunningJar();
    application.get("/books/1"); // Caches are made at their first use.
  }

  @AfterAll
  static void stop() {
    application.close();
  }

  @BeforeEach
  void emptyTheCaches() {
    assertThat(application.status("DELETE", "/actuator/caches"), is(204));
  }

  @Test
  void theCachesAreHoldfastsAndBoundedByTheYaml() {
    assertThat(
        application.get("/actuator/caches/books").get("target").asString(),
        startsWith("dev.holdfast."));
    assertThat(application.metric("cache.max.size?tag=cache:books"), is(10_000.0));
    assertThat(application.metric("cache.max.size?tag=cache:categories"), is(500.0));
  }

  @Test
  void nestedCallsAreCachedAtEveryLevel() {
    assertThat("the book and three categories", queriesFor("/books/1"), is(4));
    assertThat("the same book", queriesFor("/books/1"), is(0));
    assertThat("a book in the innermost category", queriesFor("/books/2"), is(1));
    assertThat("a book in the outermost category", queriesFor("/books/5"), is(1));

    assertThat(
        application.get("/books/1").get("category").asString(), is("Fiction / Adventure / At sea"));
  }

  @Test
  void requestsThatMissTogetherShareOneLoad() {
    double before = application.metric("catalogue.queries");

    List<CompletableFuture<HttpResponse<String>>> requests =
        Stream.generate(() -> application.send("GET", "/books/3")).limit(32).toList();

    assertThat(requests.stream().map(r -> r.join().statusCode()).toList(), everyItem(is(200)));
    assertThat(application.metric("catalogue.queries") - before, is(3.0));
  }

  @Test
  void aNewPriceIsServedAtOnce() {
    assertThat(application.get("/books/4").get("cents").intValue(), is(900));

    assertThat(application.status("PUT", "/books/4/price?cents=950"), is(204));

    assertThat(application.get("/books/4").get("cents").intValue(), is(950));
  }

  @Test
  void anExceptionReachesSpringUnchangedAndNothingIsCached() {
    assertThat(application.status("GET", "/books/404"), is(404));

    assertThat(application.metric("cache.size?tag=cache:books"), is(0.0));
  }

  @Test
  void actuatorShowsHitsMissesTheirRatioAndTheSize() {
    double hits = application.metric(HITS) + 3;
    double misses = application.metric(MISSES) + 1;

    for (int i = 0; i < 4; i++) {
      application.get("/books/1");
    }

    assertThat(application.metric(HITS), is(hits));
    assertThat(application.metric(MISSES), is(misses));
    assertThat(
        application.metric("cache.hit.ratio?tag=cache:books"),
        closeTo(hits / (hits + misses), 1e-9));
    assertThat(application.metric("cache.size?tag=cache:categories"), is(3.0));
  }

  /**
   * Spring passes a {@code jar:nested:} URI, and the command line outranks the file and the YAML.
   */
  @Test
  void aSettingsFileInTheJarAndTheCommandLineApply() throws IOException {
    try (RunningJar named =
        new RunningJar(
            "--spring.cache.jcache.config=classpath:small.properties",
            "--holdfast.cache.books.max-size=7",
            "--spring.cache.cache-names=books,reviews")) {
      assertThat(named.status("GET", "/books/1"), is(200));

      assertThat(named.metric(MISSES), is(1.0));
      assertThat(named.metric("cache.max.size?tag=cache:books"), is(7.0));
      assertThat(named.metric("cache.max.size?tag=cache:reviews"), is(20.0));
    }
  }

  private static int queriesFor(String path) {
    double before = application.metric("catalogue.queries");
    application.get(path);
    return (int) (application.metric("catalogue.queries") - before);
  }
}
