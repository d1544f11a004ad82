package dev.holdfast.compat.caffeine;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.settings.SettingsLocation;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Includes what the library would, unless that is on another machine. Settings name classes to run.
 */
final class LocalIncludes implements ConfigIncluder, ConfigIncluderURL {
  private static final Pattern URL_LIKE = Pattern.compile("(?s)\\s*+[a-zA-Z][\\w+.-]++:.*");

  private final @Nullable ConfigIncluder usual;

  /** If not, it warns and goes on, as suits a file that may be for others. */
  private final boolean refusesUrls;

  LocalIncludes(@Nullable ConfigIncluder usual, boolean refusesUrls) {
    this.usual = usual;
    this.refusesUrls = refusesUrls;
  }

  @Override
  public ConfigIncluder withFallback(ConfigIncluder fallback) {
    return usual == null ? new LocalIncludes(fallback, refusesUrls) : this;
  }

  /** The library takes a bare name for a URL if it can. */
  @Override
  public ConfigObject include(ConfigIncludeContext context, String what) {
    return (URL_LIKE.matcher(what).matches() || what.startsWith("//")) && !isLocal(what)
        ? leftOut()
        : requireNonNull(usual).include(context, what);
  }

  @Override
  public ConfigObject includeURL(ConfigIncludeContext context, URL what) {
    return isLocal(what.toString())
        ? ConfigFactory.parseURL(what, context.parseOptions()).root()
        : leftOut();
  }

  private ConfigObject leftOut() {
    String reason =
        "includes a URL, and settings are never read over the network; include a file or a resource";
    if (refusesUrls) {
      throw new ConfigException.Generic("it " + reason);
    }
    Reading.log(
        "An application.conf or reference.conf "
            + reason
            + " if that has a caffeine.jcache section");
    return ConfigFactory.empty().root();
  }

  static boolean isLocal(String location) {
    try {
      return SettingsLocation.isLocal(new URI(location));
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
