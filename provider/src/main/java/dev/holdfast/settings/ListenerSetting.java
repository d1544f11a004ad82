package dev.holdfast.settings;

import dev.holdfast.CacheEntryReleasedListener;
import dev.holdfast.HoldfastConfiguration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * One item of {@code listeners}: a class, and options in brackets.
 *
 * @param types the events that it gets; all, if there is none and it does not ask for evictions
 */
public record ListenerSetting(
    String className, boolean synchronous, Set<EventType> types, boolean evictions, String filter) {
  private static final Pattern ITEM = Pattern.compile("([^\\s(]++)\\s*+(?:\\(([^()]*+)\\))?");
  private static final String FILTER = "filter=";

  /** Lets through the events of some types, if the filter behind it does too. */
  public record OfTypes(
      Set<EventType> types, @Nullable Factory<CacheEntryEventFilter<Object, Object>> then)
      implements Factory<CacheEntryEventFilter<Object, Object>> {
    @Override
    public CacheEntryEventFilter<Object, Object> create() {
      return new TypeFilter(types, then == null ? event -> true : then.create());
    }
  }

  @SuppressWarnings("try") // It throws what the filter behind it does.
  private record TypeFilter(Set<EventType> types, CacheEntryEventFilter<Object, Object> next)
      implements CacheEntryEventFilter<Object, Object>, AutoCloseable {
    @Override
    public boolean evaluate(CacheEntryEvent<?, ?> event) {
      return types.contains(event.getEventType()) && next.evaluate(event);
    }

    @Override
    public void close() throws Exception {
      if (next instanceof AutoCloseable closeable) {
        closeable.close();
      }
    }
  }

  /** The listeners join those from code, which a framework may depend on. */
  static Setting.Change parse(String text) {
    List<ListenerSetting> items =
        Arrays.stream(text.split(",")).map(Text::trim).map(ListenerSetting::item).toList();
    if (items.isEmpty()) {
      throw malformed();
    }
    return (configuration, classes) -> items.forEach(item -> item.addTo(configuration, classes));
  }

  private static ListenerSetting item(String text) {
    Matcher parts = ITEM.matcher(text);
    if (!parts.matches() || !ClassSettings.CLASS_NAME.matcher(parts.group(1)).matches()) {
      throw malformed();
    }
    boolean synchronous = true;
    boolean evictions = false;
    String filter = ClassSettings.NONE;
    Set<EventType> types = EnumSet.noneOf(EventType.class);
    for (String option : Objects.toString(parts.group(2), "").split("\\s+", -1)) {
      switch (option.toLowerCase(Locale.ROOT)) {
        case "" -> {}
        case "async" -> synchronous = false;
        case "evicted" -> evictions = true;
        case "created", "updated", "removed", "expired" ->
            types.add(EventType.valueOf(option.toUpperCase(Locale.ROOT)));
        default -> {
          if (!Text.startsWithIgnoreCase(option, FILTER)) {
            throw new BadValueException(
                "a listener's options are async, created, updated, removed, expired, evicted and filter=CLASS");
          }
          filter = option.substring(FILTER.length());
          ClassSettings.requireClassName(filter);
        }
      }
    }
    return new ListenerSetting(parts.group(1), synchronous, types, evictions, filter);
  }

  private static BadValueException malformed() {
    return new BadValueException("give the full names of classes with commas between, or none");
  }

  private void addTo(HoldfastConfiguration<Object, Object> configuration, ClassFinder classes) {
    Factory<CacheEntryListener<Object, Object>> factory =
        ClassSettings.factory(className, classes, CacheEntryListener.class, evictions);
    if (factory instanceof NamedFactory<?> named
        && evictions
        && named.adapter() == null
        && !CacheEntryReleasedListener.class.isAssignableFrom(named.named())) {
      throw new BadValueException(
          "JCache has no event for evictions; have "
              + className
              + " implement "
              + CacheEntryReleasedListener.class.getName());
    } else if (factory != null) {
      Factory<CacheEntryEventFilter<Object, Object>> own =
          ClassSettings.factory(filter, classes, CacheEntryEventFilter.class);
      var listener =
          new MutableCacheEntryListenerConfiguration<Object, Object>(
              factory,
              types.isEmpty() && !evictions ? own : new OfTypes(types, own),
              /* isOldValueRequired= */ true,
              synchronous);
      // It is there already if the configuration was copied from another cache.
      configuration
          .removeCacheEntryListenerConfiguration(listener)
          .addCacheEntryListenerConfiguration(listener);
    }
  }
}
