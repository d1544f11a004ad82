package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Name;
import dev.holdfast.runtime.Concatenation;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Reads a cache's entries a page at a time, each of them once. SCAN may repeat itself, so the names
 * that have been seen are remembered. It holds nothing on the server.
 */
final class Walk<T> implements Iterator<List<T>> {
  private final Iterator<List<Name>> pages;
  private final Function<List<Name>, List<T>> reader;
  private final Set<Name> seen = new HashSet<>();

  private Walk(Entries entries, Function<List<Name>, List<T>> reader) {
    this.pages = entries.scan();
    this.reader = reader;
  }

  static <T> Iterator<T> over(Entries entries, Function<List<Name>, List<T>> reader) {
    return new Concatenation<>(new Walk<>(entries, reader));
  }

  @Override
  public boolean hasNext() {
    return pages.hasNext();
  }

  @Override
  public List<T> next() {
    return reader.apply(pages.next().stream().filter(seen::add).toList());
  }
}
