package dev.holdfast.examples.hibernate.demo;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The demo beside other JCache providers: {@code mvn -q -P demo,peers verify}. None has a settings
 * file, so each makes what it will of Hibernate's bare configuration, which stores by value. Each
 * then runs again {@link ByReference}, marked "ref".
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
    List<Contender> providers =
        List.of(
            new Contender("Holdfast", holdfast),
            peer("Caffeine", "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider"),
            peer("cache2k", "org.cache2k.jcache.provider.JCacheProvider"),
            peer("Ehcache", "org.ehcache.jsr107.EhcacheCachingProvider"));
    List<Contender> contenders = new ArrayList<>(List.of(Contender.NO_CACHE));
    contenders.addAll(providers);
    providers.forEach(provider -> contenders.add(provider.byReference()));
    Demo.show(contenders, 40, 21);
  }

  private static Contender peer(String name, String provider) {
    return new Contender(name, Map.of(PROVIDER, provider));
  }
}
