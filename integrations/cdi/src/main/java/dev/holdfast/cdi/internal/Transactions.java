package dev.holdfast.cdi.internal;

import dev.holdfast.cdi.internal.optional.JtaTransactions;
import jakarta.enterprise.inject.spi.BeanManager;

/** Ties what annotations do to a cache to the caller's transaction. By default there is none. */
public interface Transactions {
  /** For a container without JTA. */
  Transactions NONE = new Transactions() {};

  /** Returns the container's. */
  static Transactions of(BeanManager beans) {
    return Libraries.has("jakarta.transaction.TransactionSynchronizationRegistry")
        ? JtaTransactions.find(beans)
        : NONE;
  }

  /**
   * Returns whether a result may be cached now, and if so, arranges to undo that on a rollback. It
   * may not in a transaction that is doomed or has written, since it may hold uncommitted data.
   */
  default boolean admitsResult(Runnable undo) {
    return true;
  }

  /** Arranges for a rollback to run the action, or returns false if the transaction is doomed. */
  default boolean undoOnRollback(Runnable undo) {
    return true;
  }

  /**
   * Takes a write that belongs to the caller's transaction, or returns false if there is none. The
   * old entry goes at once, so that the transaction sees its own change. It goes again at the end,
   * since others may have cached the old row meanwhile; after a commit, by the write itself.
   */
  default boolean enlist(Runnable write, Runnable invalidate) {
    return false;
  }
}
