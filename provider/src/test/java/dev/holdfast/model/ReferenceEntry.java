package dev.holdfast.model;

import dev.holdfast.RemovalCause;
import dev.holdfast.model.Contents.Item;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;

/** What a processor sees in the reference cache. Only its net effect counts. */
final class ReferenceEntry implements MutableEntry<String, Value> {
  private final ReferenceCache cache;
  private final Contents contents;
  private final String key;
  private final Item found;
  private Value value;
  private Value loaded;
  private boolean read;
  private boolean set;
  private boolean removed;
  private boolean mustDelete;

  ReferenceEntry(ReferenceCache cache, String key) {
    this.cache = cache;
    this.contents = cache.contents;
    this.key = key;
    this.found = contents.find(key);
    this.value = contents.valueOf(found);
  }

  <T> T run(EntryProcessor<String, Value, T> processor, Object... arguments) {
    try {
      T result;
      try {
        result = processor.process(this, arguments);
      } catch (RuntimeException e) {
        throw new EntryProcessorException(e);
      }
      apply();
      return result;
    } finally {
      if (loaded != null) {
        contents.unstored(key, loaded, RemovalCause.REMOVED);
      }
    }
  }

  private void apply() {
    if (set) {
      cache.write(key, value);
      store(contents.copy(value), false);
    } else if (mustDelete) {
      cache.remove(key);
    } else if (loaded != null) {
      store(loaded, true);
    } else if (read && found != null) {
      contents.access(found);
    } else if (read && !removed && cache.readsThrough()) {
      contents.overdue.remove(key); // The loader has disowned it.
    }
  }

  @SuppressWarnings("ReferenceEquality") // Only that very instance escapes release.
  private void store(Value own, boolean isLoad) {
    if (own == loaded) {
      loaded = null;
    }
    contents.store(key, own, ReferenceCache.DEFAULTS, isLoad);
  }

  @Override
  public String getKey() {
    return key;
  }

  @Override
  public boolean exists() {
    return value != null;
  }

  @Override
  public Value getValue() {
    if (found == null && !read && !set && !removed && cache.readsThrough()) {
      value = cache.load(() -> cache.user.load(key));
      loaded = contents.copy(value);
    }
    read = true;
    return value;
  }

  @Override
  public void setValue(Value newValue) {
    value = newValue;
    set = true;
  }

  @Override
  public void remove() {
    boolean undoesOwnCreation = (set || removed) && found == null && loaded == null;
    mustDelete |= !undoesOwnCreation;
    value = null;
    set = false;
    removed = true;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return type.cast(this);
  }
}
