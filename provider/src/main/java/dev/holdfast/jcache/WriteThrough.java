package dev.holdfast.jcache;

import dev.holdfast.runtime.Interrupts;
import dev.holdfast.runtime.Log;
import dev.holdfast.store.Draft;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/** Calls a {@link CacheWriter} with copies, and wraps what it throws once. */
final class WriteThrough<K, V> {
  private final String cacheName;
  private final Copies copies;
  private final CacheWriter<K, V> writer;

  /**
   * What a bulk call came to.
   *
   * @param took whether the writer took the change at a position in the list
   */
  record Receipt(Predicate<Integer> took, @Nullable Throwable failure) {}

  @SuppressWarnings("unchecked") // A writer only takes keys and values in.
  WriteThrough(String cacheName, Copies copies, CacheWriter<? super K, ? super V> writer) {
    this.cacheName = cacheName;
    this.copies = copies;
    this.writer = (CacheWriter<K, V>) writer;
  }

  /** Writes the draft, or deletes the key if there is none. */
  void apply(K key, @Nullable Draft<K, V> draft) {
    Cache.Entry<K, V> entry = draft == null ? null : entryOf(draft);
    K deleted = draft == null ? copies.ofKey(key) : key;
    try {
      if (entry == null) {
        writer.delete(deleted);
      } else {
        writer.write(entry);
      }
    } catch (Exception e) {
      throw wrap(e);
    }
  }

  Receipt writeAll(List<Draft<K, V>> drafts) {
    List<Cache.Entry<? extends K, ? extends V>> entries = new ArrayList<>();
    drafts.forEach(draft -> entries.add(entryOf(draft)));
    return callInBulk(entries, writer::writeAll);
  }

  Receipt deleteAll(List<K> keys) {
    return callInBulk(keys.stream().map(copies::ofKey).toList(), writer::deleteAll);
  }

  /**
   * A writer that fails leaves in the collection what it did not take; one that returns took all.
   */
  private <T> Receipt callInBulk(List<T> items, Consumer<Collection<T>> call) {
    Set<T> left = new LinkedHashSet<>(items);
    try {
      call.accept(left);
      return new Receipt(position -> true, null);
    } catch (Throwable e) {
      Throwable failure = e instanceof Exception exception ? wrap(exception) : e;
      return new Receipt(position -> !left.contains(items.get(position)), failure);
    }
  }

  private Cache.Entry<K, V> entryOf(Draft<K, V> draft) {
    return new CacheEntry<>(copies.ofKey(draft.key()), copies.of(draft.value()));
  }

  private CacheWriterException wrap(Exception cause) {
    Interrupts.keep(cause);
    return cause instanceof CacheWriterException wrapped
        ? wrapped
        : new CacheWriterException(Log.about(cacheName, "its writer threw " + cause), cause);
  }
}
