package dev.holdfast.benchmarks.report;

import dev.holdfast.benchmarks.caches.Provider;
import java.util.List;

/** How a column of results is named and drawn. */
record Series(String title, String colour, boolean reference) {
  // Mid tones, which show on light and dark pages alike.
  private static final String BLUE = "#2f81f7";
  private static final String ORANGE = "#e08a00";
  private static final String GREEN = "#1aa179";
  private static final String PINK = "#cc79a7";
  private static final String RED = "#d1493b";
  private static final String GREY = "#8b949e";

  private static final List<String> PALETTE =
      List.of(RED, GREY, PINK, "#8a6d3b", GREEN, BLUE, ORANGE, "#8250df", "#56c2d6", "#b5b800");

  /** For columns that stand for no provider or policy. */
  static Series numbered(String title, int number) {
    return new Series(title, PALETTE.get(number % PALETTE.size()), false);
  }

  static Series of(String column) {
    return switch (column) {
      case "holdfast" -> new Series(Provider.HOLDFAST.title(), BLUE, false);
      case "caffeine" -> new Series(Provider.CAFFEINE.title(), ORANGE, false);
      case "cache2k" -> new Series(Provider.CACHE2K.title(), GREEN, false);
      case "ehcache" -> new Series(Provider.EHCACHE.title(), PINK, false);
      case "caffeine-native" -> new Series(Provider.CAFFEINE_NATIVE.title(), GREY, true);
      case "map" -> new Series(Provider.MAP.title(), GREY, true);
      case "adaptive" -> new Series(column, BLUE, false);
      case "lru" -> new Series(column, RED, false);
      case "slru" -> new Series(column, ORANGE, false);
      case "lfu" -> new Series(column, GREEN, false);
      case "purge" -> new Series(column, PINK, false);
      default -> new Series(column, GREY, true);
    };
  }
}
