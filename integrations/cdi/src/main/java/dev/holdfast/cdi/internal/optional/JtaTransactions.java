package dev.holdfast.cdi.internal.optional;

import dev.holdfast.cdi.internal.Log;
import dev.holdfast.cdi.internal.Transactions;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.naming.InitialContext;
import javax.naming.NamingException;

/** JTA's transactions, whoever began them. */
public final class JtaTransactions implements Transactions {
  private final TransactionSynchronizationRegistry registry;

  private JtaTransactions(TransactionSynchronizationRegistry registry) {
    this.registry = registry;
  }

  /** Looks for the registry as a bean, as Quarkus has it, and then by its standard name. */
  @SuppressWarnings("BanJNDI") // The name is fixed, and local.
  public static Transactions find(BeanManager beans) {
    Instance<TransactionSynchronizationRegistry> bean =
        beans.createInstance().select(TransactionSynchronizationRegistry.class);
    try {
      return new JtaTransactions(
          bean.isResolvable()
              ? bean.get()
              : InitialContext.doLookup("java:comp/TransactionSynchronizationRegistry"));
    } catch (NamingException none) {
      return NONE;
    }
  }

  @Override
  public boolean admitsResult(Runnable undo) {
    boolean hasWritten =
        registry.getTransactionStatus() == Status.STATUS_ACTIVE && ending().hasWritten;
    return !hasWritten && undoOnRollback(undo);
  }

  @Override
  public boolean undoOnRollback(Runnable undo) {
    int status = registry.getTransactionStatus();
    if (status == Status.STATUS_ACTIVE) {
      ending().steps.add(new Step(() -> {}, undo));
    }
    return !isDoomed(status);
  }

  @Override
  public boolean enlist(Runnable write, Runnable invalidate) {
    int status = registry.getTransactionStatus();
    if (status != Status.STATUS_ACTIVE) {
      if (isDoomed(status)) {
        invalidate.run();
      }
      return isDoomed(status);
    }
    Ending ending = ending();
    ending.hasWritten = true;
    ending.steps.add(new Step(write, invalidate));
    try {
      invalidate.run();
    } catch (RuntimeException keyIsNotKnownYet) {
      // The step at the end tries again, and reports a failure.
    }
    return true;
  }

  private static boolean isDoomed(int status) {
    return status == Status.STATUS_MARKED_ROLLBACK
        || status == Status.STATUS_ROLLING_BACK
        || status == Status.STATUS_ROLLEDBACK;
  }

  /** One for the whole transaction, since JTA promises no order among several. */
  private Ending ending() {
    if (registry.getResource(this) instanceof Ending ending) {
      return ending;
    }
    Ending ending = new Ending();
    registry.registerInterposedSynchronization(ending);
    registry.putResource(this, ending);
    return ending;
  }

  private record Step(Runnable afterCommit, Runnable afterRollback) {}

  /** A timeout ends a transaction on another thread. */
  private static final class Ending implements Synchronization {
    final Queue<Step> steps = new ConcurrentLinkedQueue<>();
    volatile boolean hasWritten;

    @Override
    public void beforeCompletion() {}

    @Override
    public void afterCompletion(int status) {
      for (Step step : steps) {
        if (status != Status.STATUS_COMMITTED || !run(step.afterCommit)) {
          run(step.afterRollback);
        }
      }
    }

    private static boolean run(Runnable action) {
      try {
        action.run();
        return true;
      } catch (RuntimeException failure) {
        Log.warn("A cache could not be written to at the end of a transaction", failure);
        return false;
      }
    }
  }
}
