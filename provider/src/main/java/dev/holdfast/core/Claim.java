package dev.holdfast.core;

import dev.holdfast.core.entry.Entry;
import dev.holdfast.core.table.Node;
import dev.holdfast.runtime.Fields;
import dev.holdfast.runtime.Latch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The sole right to write one key, held while user code runs, and the line of those who want it. It
 * stays in its segment for as long as anybody has or wants it, unless it is one of the {@link
 * LightClaims}. Guarded by the segment lock.
 *
 * <p>A caller may change its key object once its call has returned, so the claim is always filed
 * under that of a thread which has or wants it.
 *
 * <p>Expiry leaves an announcement here, to put it in order with the key's other events: whoever
 * holds the claim next makes it first.
 */
final class Claim<K, V> extends Node<K> {
  private static final VarHandle HOLDER =
      Fields.handle(MethodHandles.lookup(), "holder", Thread.class);

  /** Null while the claim passes from one thread to the next. Also read without the lock. */
  volatile @Nullable Thread holder;

  /** The entry that was in the table, live or not, when the holder got the claim; pinned. */
  @Nullable Entry<K, V> found;

  /** An entry whose expiry has yet to be announced; pinned. It belongs to the holder, if any. */
  @Nullable Entry<K, V> unannounced;

  /** Whether a loaded value must not be stored: its load was overtaken, or a bulk removal began. */
  boolean overtaken;

  /** Whether the holder is running listeners, who may read the key even if that takes a load. */
  boolean notifying;

  /** Where it was posted on the {@link ClaimBoard}, or 0 if it never was. */
  int place;

  /** Those who want the claim, in order of arrival. */
  @Nullable Set<Waiter<K>> line;

  /** For those who want only the present holder to finish. */
  @Nullable Latch vacated;

  /** What is to be done for them at that moment, under the lock. */
  @Nullable List<Consumer<Segment<K, V>>> followers;

  /** A thread in the line. */
  static final class Waiter<K> {
    final K key;
    final long since = System.nanoTime();

    /** Opened when the claim is free and this is the first in line. */
    @Nullable Latch called;

    Waiter(K key) {
      this.key = key;
    }
  }

  Claim(K key, int hash) {
    super(key, hash);
  }

  void setHolder(@Nullable Thread thread) {
    HOLDER.setRelease(this, thread);
  }

  boolean isMine() {
    return holder == Thread.currentThread();
  }

  @Nullable Waiter<K> firstInLine() {
    return line == null || line.isEmpty() ? null : line.iterator().next();
  }

  /** Puts the waiter in line, unless it is there, and returns what it is to wait for. */
  Latch enqueue(Waiter<K> waiter) {
    if (line == null) {
      line = new LinkedHashSet<>();
    }
    line.add(waiter);
    waiter.called = new Latch(() -> holder);
    return waiter.called;
  }

  void dequeue(Waiter<K> waiter) {
    if (line != null) {
      line.remove(waiter);
    }
  }

  /** Returns what opens when the present holder gives up the claim. */
  Latch vacated() {
    if (vacated == null) {
      Thread present = holder;
      vacated = new Latch(() -> present);
    }
    return vacated;
  }

  void follow(Consumer<Segment<K, V>> follower) {
    if (followers == null) {
      followers = new ArrayList<>();
    }
    followers.add(follower);
  }
}
