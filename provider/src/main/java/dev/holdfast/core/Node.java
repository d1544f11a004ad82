package dev.holdfast.core;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** Anything that a {@link Table} holds by key: an entry, a claim or a load. */
abstract class Node<K> {
  private static final VarHandle NEXT = Fields.handle(MethodHandles.lookup(), "next", Node.class);

  final K key;
  final int hash;

  /** Written under the segment lock, and left as it is on removal for readers who stand here. */
  volatile @Nullable Node<K> next;

  Node(K key, int hash) {
    this.key = key;
    this.hash = hash;
  }

  final void linkTo(@Nullable Node<K> successor) {
    NEXT.setRelease(this, successor);
  }
}
