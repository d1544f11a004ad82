package dev.holdfast.runtime;

import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** Iterates over one part after another, beginning each only when it gets there. */
public final class Concatenation<T> implements Iterator<T> {
  private final Iterator<? extends Iterable<T>> parts;
  private Iterator<T> current = Collections.emptyIterator();

  public Concatenation(Iterator<? extends Iterable<T>> parts) {
    this.parts = parts;
  }

  @Override
  public boolean hasNext() {
    while (!current.hasNext() && parts.hasNext()) {
      current = parts.next().iterator();
    }
    return current.hasNext();
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return current.next();
  }
}
