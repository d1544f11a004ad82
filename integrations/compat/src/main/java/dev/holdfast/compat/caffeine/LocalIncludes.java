package dev.holdfast.compat.caffeine;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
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

  LocalIncludes(@Nullable ConfigIncluder usual) {
    this.usual = usual;
  }

  @Override
  public ConfigIncluder withFallback(ConfigIncluder fallback) {
    return usual == null ? new LocalIncludes(fallback) : this;
  }

  /** The library takes a bare name for a URL if it can. */
  @Override
  public ConfigObject include(ConfigIncludeContext context, String what) {
    if (URL_LIKE.matcher(what).matches() || what.startsWith("//")) {
      check(what);
    }
    return requireNonNull(usual).include(context, what);
  }

  @Override
  public ConfigObject includeURL(ConfigIncludeContext context, URL what) {
    check(what.toString());
    return ConfigFactory.parseURL(what, context.parseOptions()).root();
  }

  private static void check(String location) {
    boolean local;
    try {
      local = SettingsLocation.isLocal(new URI(location));
    } catch (URISyntaxException e) {
      local = false;
    }
    if (!local) {
      throw new ConfigException.Generic(
          "it includes a URL, and settings are never read over the network; include a file or a resource");
    }
  }
}
