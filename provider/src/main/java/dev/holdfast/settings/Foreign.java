package dev.holdfast.settings;

import dev.holdfast.HoldfastConfiguration;
import java.io.Serializable;
import java.net.URI;
import java.util.Map;
import java.util.Set;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * What understands other providers' files, objects and classes. This is the seam for the compat
 * jar, which is released together with this one. It is not an API.
 */
public interface Foreign {
  /** A setting's value as a settings file would have it, and where it came from. */
  record Line(String value, String source) {}

  /** Another provider's file, in Holdfast's settings. Each map is by the setting's name. */
  interface Translation {
    Set<String> declared();

    Map<String, Line> ofManager();

    /** Returns whether what it gives a cache replaces what JCache's own setters have given. */
    boolean outranksCode();

    /** Returns what the file gives a cache, which may depend on what its code has asked for. */
    Map<String, Line> of(String cacheName, Configuration<?, ?> fromCode);
  }

  /** Wraps an object that was written for another provider. */
  interface Adapter extends Serializable {
    Object adapt(Object foreign);
  }

  Translation read(URI uri, Document file, ClassLoader loader);

  /**
   * Returns what another provider would read for a URI that leads to no file, or null if there is
   * nothing.
   */
  @Nullable Translation find(URI uri, ClassLoader loader);

  <K, V> HoldfastConfiguration<K, V> adopt(String cacheName, Configuration<K, V> foreign);

  /** Returns what makes the wanted kind of a class's instances, or null if nothing does. */
  @Nullable Adapter adapter(Class<?> named, Class<?> wanted, boolean hearsEvictions);
}
