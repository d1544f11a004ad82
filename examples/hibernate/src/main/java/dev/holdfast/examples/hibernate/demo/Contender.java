package dev.holdfast.examples.hibernate.demo;

import java.util.HashMap;
import java.util.Map;

/** One column of the results: a name, and the Hibernate settings that choose its cache. */
record Contender(String name, Map<String, String> settings) {

  static final Contender NO_CACHE =
      new Contender(
          "no cache",
          Map.of(
              "hibernate.cache.use_second_level_cache", "false",
              "hibernate.cache.use_query_cache", "false"));

  Contender byReference() {
    Map<String, String> all = new HashMap<>(settings);
    all.put("hibernate.cache.region.factory_class", ByReference.class.getName());
    return new Contender(name + " ref", all);
  }
}
