package dev.holdfast.redis;

import static dev.holdfast.redis.testing.Await.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.redis.testing.Certificates;
import dev.holdfast.redis.testing.Ear;
import dev.holdfast.redis.testing.Rig;
import dev.holdfast.redis.testing.Server;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class SecurityTest {
  @RegisterExtension static final Rig rig = new Rig();

  private static String url(String login, Server server) {
    return Rig.url(login + "@" + server.address(), Rig.RELAXED);
  }

  private static String failureOf(Runnable call) {
    StringWriter trace = new StringWriter();
    assertThrows(CacheException.class, call::run).printStackTrace(new PrintWriter(trace));
    return trace.toString();
  }

  @Test
  void aPasswordOrAUserLogsIn() throws IOException {
    Server server =
        rig.own(
            new Server(
                "requirepass \"p@ss/w+rd#%\"",
                "user shop on >hunter2 ~holdfast:* &holdfast:* +@all -@dangerous"));
    Cache<String, String> byUser = rig.node(url("shop:hunter2", server));
    Ear ear = Ear.on(byUser);

    rig.<String, String>node(url(":p@ss%2Fw+rd%23%25", server)).put("k", "v");

    assertThat(byUser.get("k"), is("v"));
    eventually(ear::heard, contains("CREATED k null>v"));
    byUser.clear();
  }

  @Test
  void aRefusedLoginNamesTheServerAndNotTheCredentials() throws IOException {
    Server server = rig.own(new Server("requirepass right"));

    assertThat(
        failureOf(() -> rig.node(url("annabel:hunter2", server))),
        allOf(
            stringContainsInOrder(server.address(), "WRONGPASS"),
            not(containsString("hunter2")),
            not(containsString("annabel"))));
  }

  @Test
  void debugLogsShowNoPassword() throws IOException {
    Server server = rig.own(new Server("requirepass hunter2"));
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    StreamHandler handler = new StreamHandler(log, new SimpleFormatter());
    handler.setLevel(Level.FINE);
    Logger root = Logger.getLogger("");
    Level before = root.getLevel();
    root.addHandler(handler);
    root.setLevel(Level.FINE);
    try {
      failureOf(() -> rig.node(url(":hunter2-mistyped", server)));
      rig.node(url(":hunter2", server)).put("k", "v");
      server.kill();
      eventually(
          () -> {
            handler.flush();
            return log.toString(UTF_8);
          },
          containsString(server.address() + " is not connected"));
    } finally {
      root.setLevel(before);
      root.removeHandler(handler);
    }

    assertThat(
        log.toString(UTF_8), allOf(containsString("io.lettuce"), not(containsString("hunter2"))));
  }

  /** A server that does not know HELLO quotes its arguments, and those are the credentials. */
  @Test
  void aServerThatEchoesThePasswordIsNotQuoted() throws IOException {
    Server old = rig.own(new Server("rename-command HELLO \"\""));

    assertThat(
        failureOf(() -> rig.node(url(":hunter2", old))),
        allOf(containsString("unknown command"), not(containsString("hunter2"))));
  }

  @Test
  void aListenerThatMayNotSubscribeIsRefusedAndTheCacheGoesOn() throws IOException {
    Server server = rig.own(new Server("user shop on >hunter2 ~* resetchannels +@all"));
    Cache<String, String> cache = rig.node(url("shop:hunter2", server));

    assertThat(failureOf(() -> Ear.on(cache)), stringContainsInOrder("NOPERM", "subscribe"));

    cache.put("k", "v");
    assertThat(cache.get("k"), is("v"));
  }

  @Test
  void jmxAndTheConfigurationShowNoCredentials() throws Exception {
    Server server = rig.own(new Server("requirepass hunter2"));
    Cache<String, String> cache =
        rig.node(
            url(":hunter2", server),
            new MutableConfiguration<String, String>()
                .setManagementEnabled(true)
                .setStatisticsEnabled(true));
    @SuppressWarnings("unchecked") // JCache's signature needs a raw class.
    Object configuration = cache.getConfiguration(CompleteConfiguration.class);
    List<String> shown = new ArrayList<>(List.of(cache.toString(), configuration.toString()));
    MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
    for (ObjectName name : beans.queryNames(new ObjectName("javax.cache:*"), null)) {
      for (var attribute : beans.getMBeanInfo(name).getAttributes()) {
        shown.add(name + " " + beans.getAttribute(name, attribute.getName()));
      }
    }

    assertThat(shown.size(), greaterThan(10));
    assertThat(shown, everyItem(not(containsString("hunter2"))));
  }

  @Test
  void tlsChecksBothCertificates(@TempDir Path folder) throws Exception {
    Certificates files = Certificates.selfSigned(folder, "ip:" + Server.HOST);
    Path cert = files.cert();
    int port = Server.freePort();
    rig.own(new Server(files.onPort(port)));
    String url = "rediss://" + Server.HOST + ":" + port + "?" + Rig.RELAXED;
    String own = "&cert=" + cert + "&key=" + files.key();

    Cache<String, String> cache = rig.node(url + "&ca=" + cert + own);
    cache.put("k", "v");

    assertThat(cache.get("k"), is("v"));
    assertThat(failureOf(() -> rig.node(url + own)), containsString("certification path"));
    assertThat(failureOf(() -> rig.node(url + "&ca=" + cert)), containsString("cannot be reached"));
  }
}
