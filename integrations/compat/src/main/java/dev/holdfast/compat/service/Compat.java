package dev.holdfast.compat.service;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Dialect;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.compat.caffeine.CaffeineFile;
import dev.holdfast.compat.caffeine.CaffeineObject;
import dev.holdfast.compat.ehcache.EhcacheFile;
import dev.holdfast.compat.ehcache.EhcacheObject;
import dev.holdfast.compat.plan.Plan;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Document;
import dev.holdfast.settings.Foreign;
import dev.holdfast.settings.Settings;
import dev.holdfast.settings.SettingsLocation;
import java.net.URI;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.cache.configuration.Configuration;
import javax.cache.expiry.EternalExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Hands each file, object and class to the part that knows it. Only those parts need their
 * product's jar.
 */
public final class Compat implements Foreign {
  /** For {@link java.util.ServiceLoader}. */
  public Compat() {}

  /** Reads a file in order to print it. */
  public static Plan translate(Path path) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    Document file = requireNonNull(SettingsLocation.read(path.toUri(), loader));
    if (!file.isXml() && !file.isCaffeines()) {
      throw new Spot(file.source()).refusal("it is neither XML nor has a caffeine.jcache section");
    }
    return plan(path.toUri(), file, new Reading(loader, /* isToPrint= */ true));
  }

  @Override
  public Translation read(URI uri, Document file, ClassLoader loader) {
    return plan(uri, file, new Reading(loader, /* isToPrint= */ false)).reported();
  }

  private static Plan plan(URI uri, Document file, Reading reading) {
    return file.isXml() ? EhcacheFile.read(file, reading) : CaffeineFile.read(uri, file, reading);
  }

  @Override
  public @Nullable Translation find(URI uri, ClassLoader loader) {
    Plan plan = CaffeineFile.find(uri, new Reading(loader, /* isToPrint= */ false));
    return plan == null ? null : plan.reported();
  }

  @Override
  public <K, V> HoldfastConfiguration<K, V> adopt(String cacheName, Configuration<K, V> foreign) {
    Reading reading =
        new Reading(Thread.currentThread().getContextClassLoader(), /* isToPrint= */ false);
    Spot spot = Spot.ofCache(cacheName);
    boolean isCaffeines = Plan.isCaffeines(foreign);
    HoldfastConfiguration<K, V> adopted =
        isCaffeines
            ? CaffeineObject.adopt(foreign, spot, reading)
            : EhcacheObject.adopt(foreign, spot, reading);
    adopted.setDialect(isCaffeines ? Dialect.CAFFEINE : Dialect.EHCACHE);
    if (Settings.isTimestampsRegion(cacheName)
        && (adopted.getMaxSize() + adopted.getMaxMemory() != 0
            || !EternalExpiryPolicy.factoryOf().equals(adopted.getExpiryPolicyFactory()))) {
      reading.warnOfTimestamps(spot);
    }
    reading.warnings(isCaffeines ? "Caffeine" : "Ehcache").forEach(Reading::log);
    return adopted;
  }

  @Override
  public @Nullable Adapter adapter(Class<?> named, Class<?> wanted, boolean hearsEvictions) {
    return Stream.of(Adaptation.values())
        .filter(each -> each.serves(named, wanted, hearsEvictions))
        .findFirst()
        .orElse(null);
  }
}
