package dev.holdfast.compat.ehcache;

import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Foreign;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides from the file's copiers whether a cache stores by value, and checks its serializers. */
final class Copiers {
  static final String IDENTITY = "org.ehcache.impl.copy.IdentityCopier";
  static final String SERIALIZING = "org.ehcache.impl.copy.SerializingCopier";
  private static final String ONLY_KEYS =
      "Holdfast copies keys only if it copies values too, so do not change a key after its put";

  private final Reading reading;

  /** Ehcache applies each to exactly its type. */
  private final Map<String, Foreign.Line> byType = new HashMap<>();

  Copiers(Element config, Reading reading) {
    this.reading = reading;
    for (Element copier : listed(config, "copier")) {
      String type = copier.attribute("type").strip();
      byType.put(type, copies(copier.text(), type, copier.spot()));
      if (reading.isToPrint) {
        reading.warn(
            copier.spot(),
            "no setting goes by a cache's types, so give store-by-value=%s to each cache that code creates for values of %s"
                .formatted(!copier.text().equals(IDENTITY), type));
      }
    }
    for (Element serializer : listed(config, "serializer")) {
      reading.replaceCopier(
          serializer.text(), reading.find(serializer.attribute("type").strip()), serializer.spot());
    }
  }

  private static List<Element> listed(Element config, String kind) {
    Element list = config.find("default-" + kind + "s");
    return list == null
        ? List.of()
        : list.allowing("", kind).children().stream()
            .map(each -> each.allowing("type", ""))
            .toList();
  }

  /**
   * Returns {@code store-by-value} as the types' own copiers have it, or null if they have none.
   */
  Foreign.@Nullable Line of(
      @Nullable Element keyType, @Nullable Element valueType, boolean hasTier) {
    Foreign.Line keys = of(keyType, hasTier);
    Foreign.Line values = of(valueType, hasTier);
    if (keys == null || values != null) {
      warnIfOnlyKeysAreCopied(keys, values, keyType);
      return values;
    }
    Foreign.Line usual = ofType(CacheElements.typeName(valueType));
    Foreign.Line settled = usual != null ? usual : new Foreign.Line("false", keys.source());
    warnIfOnlyKeysAreCopied(keys, settled, keyType);
    return settled;
  }

  /** Returns it as the file's default copiers have it, or null if they have none for the type. */
  Foreign.@Nullable Line ofType(String valueType) {
    return byType.get(valueType);
  }

  private Foreign.@Nullable Line of(@Nullable Element type, boolean hasTier) {
    if (type == null) {
      return null;
    }
    String serializer = type.attributes().get("serializer");
    String copier = type.attributes().get("copier");
    if (serializer != null) {
      boolean isUsed = hasTier || (copier != null && copier.strip().equals(SERIALIZING));
      reading.replaceCopier(
          serializer.strip(),
          isUsed ? reading.find(CacheElements.typeName(type)) : null,
          type.spot());
    }
    return copier == null
        ? null
        : copies(copier.strip(), CacheElements.typeName(type), type.spot());
  }

  private Foreign.Line copies(String copier, String type, Spot spot) {
    if (!copier.equals(IDENTITY) && !copier.equals(SERIALIZING)) {
      reading.replaceCopier(copier, reading.find(type), spot);
    }
    return spot.gives(!copier.equals(IDENTITY));
  }

  private void warnIfOnlyKeysAreCopied(
      Foreign.@Nullable Line keys, Foreign.@Nullable Line values, @Nullable Element keyType) {
    if (keyType != null
        && keys != null
        && values != null
        && copiesOnlyKeys(keys, CacheElements.typeName(keyType), values.value().equals("true"))) {
      reading.warn(keyType.spot(), ONLY_KEYS);
    }
  }

  /** Warns if a default copier is for a cache's keys, and its values are shared. */
  void checkKeys(String keyType, boolean copiesValues) {
    Foreign.Line keys = ofType(keyType);
    if (keys != null && copiesOnlyKeys(keys, keyType, copiesValues)) {
      Reading.log(keys.source() + ": " + ONLY_KEYS);
    }
  }

  private static boolean copiesOnlyKeys(Foreign.Line keys, String keyType, boolean copiesValues) {
    return keys.value().equals("true")
        && !copiesValues
        && !keyType.matches("java\\.lang\\.(String|Long|Integer)");
  }

  /** Returns whether a cache with these lines stores by value, or the other if they are silent. */
  static boolean copy(Map<String, Foreign.Line> lines, boolean otherwise) {
    Foreign.Line line = lines.get("store-by-value");
    return line == null ? otherwise : line.value().equals("true");
  }
}
