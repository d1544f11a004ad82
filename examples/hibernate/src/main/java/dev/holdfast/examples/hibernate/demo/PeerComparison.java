package dev.holdfast.examples.hibernate.demo;

import java.util.List;
import java.util.Map;

/**
 * The demo beside other JCache providers: {@code mvn -q -P demo,peers verify}. None has a settings
 * file, so each makes what it will of Hibernate's bare configuration, which stores by value.
 */
public final class PeerComparison {
  private static final String PROVIDER = "hibernate.javax.cache.provider";

  private PeerComparison() {}

  public static void main(String[] args) {
    Map<String, String> holdfast =
        Map.of(
            PROVIDER,
            "dev.holdfast.HoldfastCachingProvider",
            "hibernate.javax.cache.uri",
            "no-settings.properties");
    List<Contender> contenders =
        List.of(
            Contender.NO_CACHE,
            new Contender("Holdfast", holdfast),
            peer("Caffeine", "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider"),
            peer("cache2k", "org.cache2k.jcache.provider.JCacheProvider"),
            peer("Ehcache", "org.ehcache.jsr107.EhcacheCachingProvider"));
    Demo.show(contenders, 40, 21);
  }

  private static Contender peer(String name, String provider) {
    return new Contender(name, Map.of(PROVIDER, provider));
  }
}
