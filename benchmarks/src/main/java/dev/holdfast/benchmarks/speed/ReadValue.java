package dev.holdfast.benchmarks.speed;

import javax.cache.processor.EntryProcessor;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/** What a hit on Spring's {@code @Cacheable(sync = true)} asks of the cache. */
final class ReadValue<K> implements EntryProcessor<K, Object, @Nullable Object> {
  @Override
  public @Nullable Object process(MutableEntry<K, Object> entry, Object... arguments) {
    return entry.exists() ? entry.getValue() : null;
  }
}
