package dev.holdfast.compat.ehcache;

import dev.holdfast.compat.plan.Plan;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Foreign;
import java.lang.constant.ClassDesc;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** Turns a cache, its template, or one over the other, into settings, by Ehcache's rules. */
final class CacheElements {
  private static final String CHILDREN =
      "key-type value-type expiry eviction-advisor loader-writer resilience listeners heap resources heap-store-settings disk-store-settings jsr107:mbeans";
  private static final List<String> TUNING =
      List.of("eviction-advisor", "resilience", "heap-store-settings", "disk-store-settings");
  private static final String OBJECT = Object.class.getName();

  private final Reading reading;
  private final Amounts amounts;
  private final Copiers copiers;
  private final @Nullable Element defaults;
  private final Spot root;

  /** A cache and then its template. Each part comes whole from the first that has it. */
  private record Layers(List<Element> all) {
    @Nullable Element find(String name) {
      return all.stream()
          .map(layer -> layer.find(name))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(null);
    }
  }

  CacheElements(
      Reading reading, Amounts amounts, Copiers copiers, @Nullable Element defaults, Spot root) {
    this.root = root;
    this.reading = reading;
    this.amounts = amounts;
    this.copiers = copiers;
    this.defaults = defaults;
  }

  /** A declared cache has statistics, and shares its values if it has a heap to keep them on. */
  Map<String, Foreign.Line> declared(Element cache, @Nullable Element template) {
    Layers layers =
        new Layers(
            Stream.of(cache.allowing("alias uses-template", CHILDREN), checked(template))
                .filter(Objects::nonNull)
                .toList());
    Map<String, Foreign.Line> lines = linesOf(layers);
    Foreign.Line usual = copiers.ofType(typeName(layers.find("value-type")));
    lines.putIfAbsent(
        "store-by-value",
        usual != null ? usual : cache.spot().gives(hasTier(lines) && !hasHeap(lines)));
    copiers.checkKeys(typeName(layers.find("key-type")), Copiers.copy(lines, false));
    lines.putIfAbsent("statistics", cache.spot().gives(true));
    return lines;
  }

  /** A created cache keeps what its code says, where the template says nothing. */
  Plan.Template created(@Nullable Element template) {
    Map<String, Foreign.Line> lines =
        linesOf(new Layers(Stream.ofNullable(checked(template)).toList()));
    return fromCode -> {
      Map<String, Foreign.Line> given = new LinkedHashMap<>(lines);
      Foreign.Line usual = copiers.ofType(fromCode.getValueType().getName());
      if (usual != null) {
        given.putIfAbsent("store-by-value", usual);
      }
      if (fromCode.getKeyType() != Object.class) {
        given.remove("key-type");
      }
      if (fromCode.getValueType() != Object.class) {
        given.remove("value-type");
      }
      copiers.checkKeys(
          fromCode.getKeyType().getName(), Copiers.copy(given, fromCode.isStoreByValue()));
      return Plan.storingAsCodeAsks(given, fromCode, root);
    };
  }

  private static @Nullable Element checked(@Nullable Element template) {
    return template == null ? null : template.allowing("name", CHILDREN);
  }

  private Map<String, Foreign.Line> linesOf(Layers layers) {
    Map<String, Foreign.Line> lines = new LinkedHashMap<>();
    lines.put("dialect", root.gives("ehcache"));
    for (String role : List.of("key-type", "value-type")) {
      Element type = layers.find(role);
      if (type != null && !typeName(type.allowing("copier serializer", "")).equals(OBJECT)) {
        lines.put(role, type.spot().gives(typeName(type)));
      }
    }
    addResources(layers, lines);
    Optional.ofNullable(layers.find("expiry")).ifPresent(expiry -> addExpiry(expiry, lines));
    Optional.ofNullable(layers.find("loader-writer"))
        .ifPresent(source -> addLoaderWriter(source, lines));
    addListeners(layers, lines);
    Optional.ofNullable(
            copiers.of(layers.find("key-type"), layers.find("value-type"), hasTier(lines)))
        .ifPresent(line -> lines.put("store-by-value", line));
    lines.putAll(beans(layers.find("jsr107:mbeans")));
    TUNING.stream()
        .map(layers::find)
        .filter(Objects::nonNull)
        .forEach(element -> reading.tunes(element.toString(), element.spot()));
    return lines;
  }

  /** Returns the name as source code has it. The file may have an array's as the JVM does. */
  static String typeName(@Nullable Element type) {
    String name = type == null || type.text().isEmpty() ? OBJECT : type.text();
    try {
      ClassDesc array =
          name.startsWith("[") ? ClassDesc.ofDescriptor(name.replace('.', '/')) : null;
      if (array == null) {
        return name;
      }
      int dimensions = name.lastIndexOf('[') + 1;
      return name.endsWith(";")
          ? name.substring(dimensions + 1, name.length() - 1) + "[]".repeat(dimensions)
          : array.displayName();
    } catch (RuntimeException malformed) {
      return name; // It will be refused as no class's name.
    }
  }

  /** A bare heap, even the template's, outranks all resources. */
  private void addResources(Layers layers, Map<String, Foreign.Line> lines) {
    Element bare = layers.find("heap");
    Element resources = bare != null ? null : layers.find("resources");
    Element heap =
        resources == null ? bare : resources.allowing("", "heap offheap disk").find("heap");
    if (heap != null) {
      String size = amounts.size(heap.allowing("unit", ""), /* mayBeEntries= */ true);
      lines.put(size.endsWith("B") ? "max-memory" : "max-size", heap.spot().gives(size));
    }
    Element offHeap = resources == null ? null : resources.find("offheap");
    if (offHeap != null) {
      reading.requireTiers(offHeap.toString(), offHeap.spot());
      lines.put(
          "off-heap", offHeap.spot().gives(amounts.size(offHeap.allowing("unit", ""), false)));
    }
    Element disk = resources == null ? null : resources.find("disk");
    if (disk != null) {
      reading.requireTiers(disk.toString(), disk.spot());
      lines.put(
          "disk", disk.spot().gives(amounts.size(disk.allowing("unit persistent", ""), false)));
      lines.put("disk-allow", disk.spot().gives(EhcacheObject.ANYTHING));
      if (Boolean.TRUE.equals(amounts.flag(disk, "persistent"))) {
        lines.put("persistent", disk.spot().gives(true));
      }
    }
  }

  private static boolean hasTier(Map<String, Foreign.Line> lines) {
    return lines.containsKey("off-heap") || lines.containsKey("disk");
  }

  private static boolean hasHeap(Map<String, Foreign.Line> lines) {
    return lines.containsKey("max-size") || lines.containsKey("max-memory");
  }

  private void addExpiry(Element expiry, Map<String, Foreign.Line> lines) {
    Element policy = expiry.allowing("", "class ttl tti none").find("class");
    int durations = expiry.all("ttl").size() + expiry.all("tti").size();
    if (expiry.children().size() != Math.max(1, durations)) {
      throw expiry
          .spot()
          .refusal("<expiry> needs one of <ttl>, <tti>, <none/> and <class>; keep one");
    } else if (policy != null) {
      lines.put("expiry-policy", policy.spot().gives(policy.onlyText()));
    } else {
      lines.put("expire-after-write", durationOf(expiry, "ttl"));
      lines.put("expire-after-access", durationOf(expiry, "tti"));
    }
  }

  private Foreign.Line durationOf(Element expiry, String name) {
    Element duration = expiry.find(name);
    return duration == null
        ? expiry.spot().gives("never")
        : duration.spot().gives(amounts.duration(duration));
  }

  /** A class of JCache's may have just one of the two roles. */
  private void addLoaderWriter(Element element, Map<String, Foreign.Line> lines) {
    Element named = element.allowing("", "class").get("class");
    if (defaults != null
        && Boolean.FALSE.equals(amounts.flag(defaults, "jsr-107-compliant-atomics"))) {
      throw defaults
          .spot()
          .refusal(
              "in Holdfast, putIfAbsent, replace and remove look at the cache alone and never load, as JCache has it; remove jsr-107-compliant-atomics if that will do");
    }
    Class<?> type = reading.find(named.onlyText());
    boolean loads = type != null && CacheLoader.class.isAssignableFrom(type);
    boolean writes = type != null && CacheWriter.class.isAssignableFrom(type);
    lines.put("loader", named.spot().gives(writes && !loads ? "none" : named.text()));
    lines.put("writer", named.spot().gives(loads && !writes ? "none" : named.text()));
  }

  /** They add up, the template's first. */
  private void addListeners(Layers layers, Map<String, Foreign.Line> lines) {
    List<String> items = new ArrayList<>();
    for (int layer = layers.all().size() - 1; layer >= 0; layer--) {
      Element listeners = layers.all().get(layer).find("listeners");
      if (listeners != null) {
        if (!listeners
            .allowing("dispatcher-thread-pool", "listener")
            .attributes()
            .getOrDefault("dispatcher-thread-pool", "")
            .isEmpty()) {
          reading.tunes("dispatcher-thread-pool", listeners.spot());
        }
        for (Element listener : listeners.children()) {
          items.add(itemOf(listener));
          lines.put("listeners", listeners.spot().gives(String.join(", ", items)));
        }
      }
    }
  }

  /** Holdfast keeps each key's events in order whichever ordering is asked for. */
  private static String itemOf(Element listener) {
    listener.allowing("", "class event-firing-mode event-ordering-mode events-to-fire-on");
    listener.all("event-ordering-mode").forEach(mode -> keyword(mode, "ordered|unordered"));
    List<String> options = new ArrayList<>();
    if (keyword(listener.get("event-firing-mode"), "asynchronous|synchronous")
        .equals("asynchronous")) {
      options.add("async");
    }
    if (listener.all("events-to-fire-on").isEmpty()) {
      listener.get("events-to-fire-on");
    }
    listener
        .all("events-to-fire-on")
        .forEach(event -> options.add(keyword(event, "created|updated|removed|expired|evicted")));
    return listener.get("class").onlyText() + "(" + String.join(" ", options) + ")";
  }

  private static String keyword(Element element, String choices) {
    String word = element.onlyText().toLowerCase(Locale.ROOT);
    if (!word.matches(choices)) {
      throw element
          .spot()
          .refusal(
              "%s is \"%.40s\"; give one of %s"
                  .formatted(
                      element,
                      element.text(),
                      choices.toUpperCase(Locale.ROOT).replace("|", ", ")));
    }
    return word;
  }

  /**
   * Returns {@code statistics} and {@code management} as a cache's own element has them, or the
   * defaults.
   */
  Map<String, Foreign.Line> beans(@Nullable Element own) {
    Map<String, Foreign.Line> lines = new LinkedHashMap<>();
    Element checked = own == null ? null : own.allowing("enable-management enable-statistics", "");
    for (Element element : Stream.of(checked, defaults).filter(Objects::nonNull).toList()) {
      for (String setting : List.of("statistics", "management")) {
        Boolean enabled = amounts.flag(element, "enable-" + setting);
        if (enabled != null) {
          lines.putIfAbsent(setting, element.spot().gives(enabled));
        }
      }
    }
    return lines;
  }
}
