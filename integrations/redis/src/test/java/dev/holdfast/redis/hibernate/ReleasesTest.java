package dev.holdfast.redis.hibernate;

import static dev.holdfast.redis.testing.Await.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.notNullValue;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Warnings;
import dev.holdfast.testing.Release;
import java.io.ByteArrayInputStream;
import java.io.ObjectInputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Two releases of a Hibernate application, side by side on one database and one Redis. */
class ReleasesTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String SOURCE =
      """
      import jakarta.persistence.*;
      import org.hibernate.annotations.CacheConcurrencyStrategy;

      @Entity
      @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
      public class Person implements java.util.function.UnaryOperator<String> {
        @Id long id;
        @Column(name = "name") String name;
        %s

        /** Renames the person, unless the name is null. */
        public String apply(String newName) {
          name = newName == null ? name : newName;
          return %s;
        }
      }
      """;

  private static final String EMAIL = "String email;";

  @TempDir Path folder;

  private final String database = "jdbc:h2:mem:" + UUID.randomUUID();

  private record Node(SessionFactory sessions, Class<?> person) {
    @SuppressWarnings("unchecked") // The source says so.
    String visit(Session session, String newName) {
      return ((UnaryOperator<String>) session.find(person, 1L)).apply(newName);
    }

    String read() {
      sessions.getStatistics().clear();
      // Its reply comes behind the near cache's invalidations.
      sessions.getCache().containsEntity(person, 0L);
      String seen = sessions.fromTransaction(session -> visit(session, null));
      return seen + (sessions.getStatistics().getPrepareStatementCount() == 0 ? ", cached" : "");
    }

    void rename(String name) {
      sessions.inTransaction(session -> visit(session, name));
    }
  }

  private Node start(String properties, String shown, String... settings) throws Exception {
    ClassLoader classes =
        Release.of(folder, "Person", SOURCE.formatted(properties, "name + ' ' + " + shown));
    Properties redis = new Properties();
    redis.setProperty("holdfast.default.redis", rig.url());
    Configuration configuration =
        new Configuration(new BootstrapServiceRegistryBuilder().applyClassLoader(classes).build())
            .addAnnotatedClass(classes.loadClass("Person"))
            .setProperty("hibernate.connection.url", database)
            .setProperty("hibernate.generate_statistics", true);
    List.of(settings).forEach(setting -> configuration.setProperty(setting, true));
    configuration
        .getProperties()
        .put(
            "hibernate.javax.cache.cache_manager",
            new HoldfastCachingProvider().getCacheManager(null, classes, redis));
    SessionFactory sessions = rig.own(configuration.buildSessionFactory());
    sessions.inTransaction(
        session ->
            session.doWork(
                connection -> {
                  try (var sql = connection.createStatement()) {
                    sql.execute(
                        "create table if not exists Person(id bigint primary key, name text, city text, email text, zone text) as select 1, 'Ann', 'Oslo', 'a@b', 'CET'");
                  }
                }));
    return new Node(sessions, classes.loadClass("Person"));
  }

  static Stream<Arguments> changes() {
    String part = "@Embeddable static class Part { String %s; } Part part;";
    return Stream.of(
        Arguments.of("dropped", "String city, email;", EMAIL, "email"),
        Arguments.of(
            "computed",
            "@org.hibernate.annotations.Formula(\"city\") String email;",
            EMAIL,
            "email"),
        Arguments.of("added", EMAIL, "String city, email;", "email"),
        Arguments.of("renamed", EMAIL, "@Column(name = \"email\") String post;", "post"),
        Arguments.of(
            "given another column", "@Column(name = \"city\") String email;", EMAIL, "email"),
        Arguments.of(
            "embedded",
            part.formatted("city, email"),
            part.formatted("email, zone"),
            "part.email"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("changes")
  void neitherReadsTheOthersRowsAndEachInvalidatesTheOthers(
      String change, String before, String after, String email) throws Exception {
    Node old = start(before, "id");
    Node next = start(after, email);
    assertThat(old.read(), is("Ann 1"));
    eventually(old::read, is("Ann 1, cached"));

    assertThat(next.read(), is("Ann a@b"));
    eventually(next::read, is("Ann a@b, cached"));
    old.rename("Anne");
    assertThat(next.read(), is("Anne a@b"));
    next.rename("Annie");
    assertThat(old.read(), is("Annie 1"));
  }

  @Test
  void structuredEntriesAreGuardedToo() throws Exception {
    String structured = "hibernate.cache.use_structured_entries";
    start("String city;", "city", structured).read();

    assertThat(start("String city, email;", "email", structured).read(), is("Ann a@b"));
  }

  @Test
  void aReleaseThatMapsAnEntityAsBeforeKeepsItsRows() throws Exception {
    start(EMAIL, "email").read();

    eventually(start(EMAIL + "transient int visits;", "email")::read, is("Ann a@b, cached"));
    assertThat(rig.server().calls("set"), is(1L));
  }

  @Test
  void aLoadThatTheOtherReleaseHasOvertakenIsNotCached() throws Exception {
    Node old = start("String city;", "city");
    Node next = start(EMAIL, "email");

    next.sessions.inTransaction(
        session -> {
          session.doWork(
              connection -> {
                connection.setTransactionIsolation(java.sql.Connection.TRANSACTION_SERIALIZABLE);
                try (var sql = connection.createStatement()) {
                  sql.execute("select * from Person");
                }
              });
          old.rename("Anne");
          assertThat("the transaction's snapshot", next.visit(session, null), is("Ann a@b"));
        });

    assertThat(next.read(), is("Anne a@b"));
  }

  @Test
  void aRowWithoutAStampIsReloadedAndOneWithItReadsAsPlainSerialization() throws Exception {
    Node node = start(EMAIL, "email");
    node.read();
    String name = rig.server().keys("*").get(0);
    String stored = rig.server().text("GET", name);
    ByteBuffer bytes = ByteBuffer.wrap(stored.getBytes(ISO_8859_1));
    int value = 13 + bytes.getInt(9) + 1;

    try (var asRelease1Does =
        new ObjectInputStream(
            new ByteArrayInputStream(bytes.array(), value, bytes.limit() - value))) {
      assertThat(asRelease1Does.readObject().toString(), is("read-write Item(CacheEntry(Person))"));
    }
    rig.server().run("SET", name, stored.substring(0, stored.length() - 16));
    assertThat(node.read(), is("Ann a@b"));
    eventually(node::read, is("Ann a@b, cached"));
  }

  @Test
  void aCollectionThatIsReadFromAnotherColumnIsReloaded() throws Exception {
    String places =
        """
        @ElementCollection @Column(name = "%s")
        @CollectionTable(name = "Person", joinColumns = @JoinColumn(name = "id"))
        @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
        java.util.Set<String> places;
        """;
    Node old = start(places.formatted("city"), "places");
    eventually(old::read, is("Ann [Oslo], cached"));

    assertThat(start(places.formatted("zone"), "places").read(), is("Ann [CET]"));
  }

  @Test
  void aQueryWhoseResultCannotBeStoredStillAnswers() throws Exception {
    Node node = start(EMAIL, "email", "hibernate.cache.use_query_cache");
    Warnings warnings = rig.own(new Warnings());

    Object id =
        node.sessions.fromSession(
            session ->
                session
                    .createNativeQuery("select random_uuid()", Object.class)
                    .setCacheable(true)
                    .getSingleResult());

    assertThat(id, is(notNullValue()));
    assertThat(warnings.about("not cached"), hasSize(1));
  }
}
