package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Name;
import dev.holdfast.redis.format.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.Function;

/**
 * Visits each of a cache's entries once, a page of names at a time. SCAN may repeat itself, so the
 * names that have been seen are remembered. It holds nothing on the server.
 */
final class Walk<T> implements Iterator<T> {
  private final Iterator<List<Name>> pages;
  private final Function<List<Name>, List<T>> reader;
  private final Set<Name> seen = new HashSet<>();
  private Iterator<T> page = Collections.emptyIterator();

  Walk(Entries entries, Function<List<Name>, List<T>> reader) {
    this.pages = entries.scan(Names.Kind.ENTRY);
    this.reader = reader;
  }

  @Override
  public boolean hasNext() {
    while (!page.hasNext() && pages.hasNext()) {
      List<Name> names = new ArrayList<>(pages.next());
      names.removeIf(name -> !seen.add(name));
      page = reader.apply(names).iterator();
    }
    return page.hasNext();
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return page.next();
  }
}
