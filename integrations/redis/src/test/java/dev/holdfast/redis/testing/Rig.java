package dev.holdfast.redis.testing;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.testing.Jvm;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Properties;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A server for a test class, emptied after each test, and the nodes and processes that a test
 * makes, which are closed after it. Each node is a cache manager with connections of its own.
 */
public final class Rig implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  /** So long that a busy machine trips nothing. Tests of these times set their own. */
  public static final String RELAXED = "timeout=60s&heartbeat=2m&lock-time=2m";

  public static final String CACHE = "books";

  /** What the name of a string key's entry begins with. */
  public static final String ENTRY = "holdfast:1:books:e:{s:";

  private final Deque<AutoCloseable> made = new ArrayDeque<>();
  private Server server;

  public Server server() {
    return server;
  }

  public <T extends AutoCloseable> T own(T resource) {
    made.push(resource);
    return resource;
  }

  public String url() {
    return url(server.address(), RELAXED);
  }

  public static String url(String address, String options) {
    return "redis://" + address + "?" + options;
  }

  /** Each setting is a name, "=" and a value, and is the default for every cache. */
  public static CacheManager manager(String... settings) {
    Properties properties = new Properties();
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      properties.setProperty("holdfast.default." + parts[0], parts[1]);
    }
    return new HoldfastCachingProvider().getCacheManager(null, null, properties);
  }

  /** Opens the cache on a new node. */
  public <K, V> HoldfastCache<K, V> node() {
    return node(new HoldfastConfiguration<>());
  }

  public <K, V> HoldfastCache<K, V> node(MutableConfiguration<K, V> configuration) {
    return node(url(), configuration);
  }

  public <K, V> HoldfastCache<K, V> node(String url) {
    return node(url, new MutableConfiguration<>());
  }

  public <K, V> HoldfastCache<K, V> node(String url, MutableConfiguration<K, V> configuration) {
    return (HoldfastCache<K, V>) own(manager("redis=" + url)).createCache(CACHE, configuration);
  }

  /** Opens the cache in another JVM. */
  public Jvm peer(String url) throws IOException {
    Jvm peer = own(new Jvm(Peer.class));
    peer.ask("open", url, CACHE);
    return peer;
  }

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    server = new Server();
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    while (!made.isEmpty()) {
      made.pop().close();
    }
    server.run("FLUSHALL");
    server.run("CONFIG", "RESETSTAT");
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    if (server != null) {
      server.close();
    }
  }
}
