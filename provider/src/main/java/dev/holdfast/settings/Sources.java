package dev.holdfast.settings;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gathers what each source of settings says, with its placeholders expanded. */
final class Sources {

  private Sources() {}

  /** Returns the sources, strongest first. */
  static List<List<Property>> read(
      List<Property> file, Properties given, Map<String, String> environment) {
    Placeholders placeholders =
        new Placeholders(name -> System.getProperty(name, environment.get(name)));
    List<List<Property>> own =
        expand(
            placeholders,
            List.of(
                Property.allIn(given, nameOf(given)), Variables.allIn(variablesIn(given)), file));
    if (!ManagerSettings.of(own).readsEnvironment()) {
      return own;
    }
    List<List<Property>> ambient =
        expand(
            placeholders,
            List.of(
                Property.allIn(System.getProperties(), "system properties"),
                Variables.allIn(environment)));
    List<List<Property>> all = Stream.concat(ambient.stream(), own.stream()).toList();
    return ManagerSettings.of(all).readsEnvironment() ? all : own;
  }

  /**
   * Whoever reads the environment in Holdfast's place is a framework, whose users never see that
   * call.
   */
  private static String nameOf(Properties given) {
    return given.containsKey(ManagerSettings.PREFIX + ManagerSettings.READ_ENVIRONMENT)
        ? "the application's configuration"
        : "the properties given to getCacheManager";
  }

  private static Map<String, String> variablesIn(Properties given) {
    return given.stringPropertyNames().stream()
        .collect(Collectors.toMap(name -> name, given::getProperty));
  }

  private static List<List<Property>> expand(
      Placeholders placeholders, List<List<Property>> sources) {
    return sources.stream()
        .map(source -> source.stream().map(each -> each.expandedBy(placeholders)).toList())
        .toList();
  }
}
