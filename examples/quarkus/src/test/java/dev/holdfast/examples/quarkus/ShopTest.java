package dev.holdfast.examples.quarkus;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import java.io.StringReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Properties;
import org.junit.jupiter.api.Test;

/** Uses the shop over HTTP only, so that {@link ShopIT} can run the same tests. */
@QuarkusTest
class ShopTest {
  private static final String BOOK_REGION = "dev.holdfast.examples.quarkus.Book";

  private final HttpClient http = HttpClient.newHttpClient();

  @TestHTTPResource URI shop;

  @Test
  void theCachesAreHoldfastsAndFollowApplicationProperties() throws Exception {
    assertThat(report().getProperty("provider"), is("dev.holdfast.HoldfastCachingProvider"));
    assertThat(figure("searches.max-size"), is(500L));
    assertThat(figure(BOOK_REGION + ".max-size"), is(2000L));
  }

  @Test
  void aRepeatedSearchRunsOneStatementUntilTheInjectedCacheIsCleared() throws Exception {
    long statements = figure("database.statements");
    long hits = figure("searches.hits");

    assertThat(get("books?title=middle"), is("Middlemarch"));
    assertThat(get("books?title=MIDDLE"), is("Middlemarch"));
    assertThat(figure("database.statements"), is(statements + 1));
    assertThat(figure("searches.hits"), is(hits + 1));

    send("DELETE", "caches/searches", "");
    get("books?title=middle");
    assertThat(figure("database.statements"), is(statements + 2));
  }

  @Test
  void hibernateReadsAnEntityFromHoldfast() throws Exception {
    get("books/2");
    long statements = figure("database.statements");
    long hits = figure(BOOK_REGION + ".hits");

    assertThat(get("books/2"), is("Middlemarch"));
    assertThat(figure("database.statements"), is(statements));
    assertThat(figure(BOOK_REGION + ".hits"), is(hits + 1));
  }

  @Test
  void aRenameLeavesNeitherCacheStale() throws Exception {
    assertThat(get("books/1"), is("Moby-Dick"));
    assertThat(get("books?title=whale"), is(""));

    send("PUT", "books/1", "The Whale");

    assertThat(get("books/1"), is("The Whale"));
    assertThat(get("books?title=whale"), is("The Whale"));
  }

  private long figure(String name) throws Exception {
    return Long.parseLong(report().getProperty(name));
  }

  private Properties report() throws Exception {
    Properties report = new Properties();
    report.load(new StringReader(get("caches")));
    return report;
  }

  private String get(String path) throws Exception {
    return send("GET", path, "");
  }

  private String send(String method, String path, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(shop.resolve("/" + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.body(), response.statusCode(), is(lessThan(300)));
    return response.body();
  }
}
