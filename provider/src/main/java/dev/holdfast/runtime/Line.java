package dev.holdfast.runtime;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Members in order of arrival within each group, and the groups in rotation. Not thread-safe. */
final class Line<T> {
  private final Map<Object, Set<T>> groups = new LinkedHashMap<>();

  void add(Object group, T member) {
    groups.computeIfAbsent(group, unused -> new LinkedHashSet<>()).add(member);
  }

  boolean remove(Object group, T member) {
    Set<T> members = groups.get(group);
    boolean removed = members != null && members.remove(member);
    if (members != null && members.isEmpty()) {
      groups.remove(group);
    }
    return removed;
  }

  /** Takes the first of the first group, and sends that group to the back. */
  @Nullable T poll() {
    if (groups.isEmpty()) {
      return null;
    }
    Object group = groups.keySet().iterator().next();
    Set<T> members = requireNonNull(groups.remove(group));
    T first = members.iterator().next();
    members.remove(first);
    if (!members.isEmpty()) {
      groups.put(group, members);
    }
    return first;
  }

  Stream<T> stream() {
    return groups.values().stream().flatMap(Set::stream);
  }
}
