package dev.holdfast.core.table;

import dev.holdfast.runtime.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** Anything that a {@link Table} holds by key: an entry, a claim or a load. */
public abstract class Node<K> {
  private static final VarHandle NEXT = Fields.handle(MethodHandles.lookup(), "next", Node.class);

  /** Only a claim's ever changes, through {@link Table#rekey}. */
  public K key;

  public final int hash;

  /** Written under the segment lock, and left as it is on removal for readers who stand here. */
  public volatile @Nullable Node<K> next;

  protected Node(K key, int hash) {
    this.key = key;
    this.hash = hash;
  }

  final void linkTo(@Nullable Node<K> successor) {
    NEXT.setRelease(this, successor);
  }
}
