package dev.holdfast.compat.ehcache;

import dev.holdfast.compat.plan.Spot;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An element of the file. Its name is bare in Ehcache's own namespace, and has the prefix {@code
 * jsr107:} in that of its JCache extension, whatever prefixes the file uses.
 */
record Element(
    String name,
    Map<String, String> attributes,
    StringBuilder content,
    List<Element> children,
    Spot spot) {
  /** Refuses any other attribute or child, and text among children. */
  Element allowing(String attributeNames, String childNames) {
    for (String attribute : attributes.keySet()) {
      if (!List.of(attributeNames.split(" ", -1)).contains(attribute)) {
        throw spot.refusal(
            "%s has no attribute %s in Ehcache 3; mend or remove it".formatted(this, attribute));
      }
    }
    for (Element child : children) {
      if (!List.of(childNames.split(" ", -1)).contains(child.name)) {
        throw child.spot.refusal(Unsupported.explain(child, this));
      }
    }
    if (!childNames.isEmpty() && !text().isEmpty()) {
      throw spot.refusal(this + " holds text outside its elements; remove it");
    }
    return this;
  }

  String text() {
    return content.toString().strip();
  }

  /** Returns the text of an element that has nothing else. */
  String onlyText() {
    if (allowing("", "").text().isEmpty()) {
      throw spot.refusal(this + " is empty; fill it in, or remove it");
    }
    return text();
  }

  List<Element> all(String childName) {
    return children.stream().filter(child -> child.name.equals(childName)).toList();
  }

  @Nullable Element find(String childName) {
    List<Element> found = all(childName);
    if (found.size() > 1) {
      throw found.get(1).spot.refusal("%s has %s twice; keep one".formatted(this, found.get(1)));
    }
    return found.isEmpty() ? null : found.get(0);
  }

  Element get(String childName) {
    Element child = find(childName);
    if (child == null) {
      throw spot.refusal("%s has no <%s>; add one".formatted(this, childName));
    }
    return child;
  }

  String attribute(String attributeName) {
    String value = attributes.get(attributeName);
    if (value == null) {
      throw spot.refusal("%s has no %s; add one".formatted(this, attributeName));
    }
    return value;
  }

  @Override
  public String toString() {
    return "<" + name + ">";
  }
}
