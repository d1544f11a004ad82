package dev.holdfast.redis.hibernate;

import static dev.holdfast.redis.testing.Await.eventually;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import dev.holdfast.testing.Jvm;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HibernateTest {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void twoNodesOnOneDatabaseSeeEachOthersUpdates() throws Exception {
    String database = startDatabase();
    Jvm first = rig.own(new Jvm(ShopNode.class, rig.url(), database, "create"));
    Jvm second = rig.own(new Jvm(ShopNode.class, rig.url(), database, "none"));
    first.ask("stock");
    assertCaches(first, "old", "[old]");
    assertThat("what one node cached serves the other", second.ask("offer"), is("old, cached"));
    assertThat(second.ask("count", "old"), is("1, cached"));
    assertCaches(second, "old", "[old]");

    first.ask("rename", "new");

    assertThat("timestamps have no near cache", second.ask("count", "old"), is("0"));
    assertCaches(second, "new", "[new, old]");

    second.ask("rename", "newer");

    assertThat(first.ask("count", "new"), is("0"));
    assertCaches(first, "newer", "[new, newer, old]");
  }

  private static void assertCaches(Jvm node, String title, String tags) {
    for (String read : List.of("book", "isbn", "offer", "query")) {
      node.ask(read);
      eventually(() -> node.ask(read), is(title + ", cached"));
    }
    eventually(() -> node.ask("tags"), is(tags + ", cached"));
    eventually(() -> node.ask("count", title), is("1, cached"));
  }

  private static String startDatabase() throws Exception {
    System.setProperty("h2.bindAddress", Server.HOST);
    int port = Server.freePort();
    var h2 =
        org.h2.tools.Server.createTcpServer("-tcpPort", Integer.toString(port), "-ifNotExists")
            .start();
    rig.<AutoCloseable>own(h2::stop);
    return "jdbc:h2:tcp://" + Server.HOST + ":" + port + "/mem:shop";
  }
}
