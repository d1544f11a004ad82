/** Holdfast, a JCache provider. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"}) // cache-api has no name.
module dev.holdfast {
  requires transitive cache.api;
  requires java.management;
  requires jdk.unsupported;
  requires static org.jspecify;

  exports dev.holdfast;

  uses dev.holdfast.jcache.RemoteCache.Opener;

  provides javax.cache.spi.CachingProvider with
      dev.holdfast.HoldfastCachingProvider;
}
