package dev.holdfast.examples.payara;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WithoutHazelcastIT extends ShopChecks {

  @BeforeAll
  void start(@TempDir Path directory) throws Exception {
    payara =
        new PayaraMicro(
            directory,
            List.of(),
            List.of("--nohazelcast", "--deploy", "target/test-classes/witness"));
    payara.awaitReady();
    payara.deploy();
  }

  @Test
  void undeployingClosesTheManagerAndRedeployingStartsAfresh() throws Exception {
    payara.get("/shop/books/1");
    assertThat(payara.get("/witness/"), containsString("Cache=titles"));

    payara.undeploy();
    assertThat(payara.get("/witness/").strip(), is("[]"));

    payara.deploy();
    payara.get("/shop/books/1");
    payara.get("/shop/books/1");
    assertThat(figure("database.queries"), is(1L));
  }
}
