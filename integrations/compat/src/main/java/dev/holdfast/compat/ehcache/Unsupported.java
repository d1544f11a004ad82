package dev.holdfast.compat.ehcache;

/** Says why an element cannot be read, and what to do. */
final class Unsupported {
  static final String WRITE_BEHIND =
      "Holdfast has no write-behind; remove it to write through, or have the writer queue its work";

  private Unsupported() {}

  static String explain(Element element, Element parent) {
    String name = element.name();
    if (name.equals("write-behind")) {
      return WRITE_BEHIND;
    } else if (name.contains("/clustered")) {
      return "Holdfast cannot join a Terracotta cluster; remove the clustered elements, and share the caches through dev.holdfast:holdfast-redis";
    } else if (name.contains("/tx")) {
      return "Holdfast has no XA transactions; remove the transactional elements if the caches can do without";
    } else if (name.startsWith("shared")) {
      return "Holdfast has no shared pools; give each cache its own resources, or share the heap with holdfast.manager.max-memory";
    }
    return "%s in %s is not something that Holdfast knows of Ehcache 3; mend or remove it"
        .formatted(element, parent);
  }
}
