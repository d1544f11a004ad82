/** Holdfast, a JCache provider. */
// cache-api has no name, and the CDI jar is built later.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic", "module", "exports"})
module dev.holdfast {
  requires transitive cache.api;
  requires java.management;
  requires jdk.unsupported;
  requires static jdk.management;
  requires static org.jspecify;

  exports dev.holdfast;
  exports dev.holdfast.copy to
      dev.holdfast.cdi;

  uses dev.holdfast.jcache.RemoteCache.Opener;
  uses dev.holdfast.settings.Foreign;

  provides javax.cache.spi.CachingProvider with
      dev.holdfast.HoldfastCachingProvider;
}
