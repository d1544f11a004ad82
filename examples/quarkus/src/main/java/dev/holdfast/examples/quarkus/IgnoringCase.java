package dev.holdfast.examples.quarkus;

import jakarta.enterprise.context.ApplicationScoped;
import java.lang.annotation.Annotation;
import java.util.Locale;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.GeneratedCacheKey;

/** Lets searches that differ only in letter case share an entry. */
@ApplicationScoped
public class IgnoringCase implements CacheKeyGenerator {
  private record Key(String text) implements GeneratedCacheKey {}

  @Override
  public GeneratedCacheKey generateCacheKey(CacheKeyInvocationContext<? extends Annotation> call) {
    return new Key(call.getKeyParameters()[0].getValue().toString().toLowerCase(Locale.ROOT));
  }
}
