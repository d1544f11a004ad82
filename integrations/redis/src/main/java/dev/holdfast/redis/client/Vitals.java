package dev.holdfast.redis.client;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What is known of each server's health, so that callers need not each find out by waiting. A
 * server <em>ails</em> from a failed connection or heartbeat until the next good one. It is
 * <em>down</em> once it has ailed for longer than a patient caller should wait.
 */
final class Vitals {
  /** Long enough for other nodes to reconnect, and to send the invalidations that they owe. */
  private static final long SETTLING = SECONDS.toNanos(2);

  private static final long FULL = SECONDS.toNanos(5);

  private record Ailment(Trouble trouble, long downAt) {}

  private final Map<Address, Ailment> ailments = new ConcurrentHashMap<>();
  private final Runnable onRecovery;
  private volatile long settlingUntil = System.nanoTime();
  private volatile long fullUntil = settlingUntil;

  Vitals(Runnable onRecovery) {
    this.onRecovery = onRecovery;
  }

  /** Takes the time from which the server counts as down, unless it has an earlier one. */
  void failed(Address server, Trouble trouble, long downAt) {
    ailments.merge(
        server,
        new Ailment(trouble.unsent(), downAt),
        (old, next) -> old.downAt - downAt < 0 ? new Ailment(next.trouble, old.downAt) : next);
  }

  /** Says that the server is well, or has a successor. */
  void healed(Address server) {
    if (ailments.containsKey(server)) {
      beginSettling(); // First, so that no caller finds it well and settled in between.
      ailments.remove(server);
      onRecovery.run();
    }
  }

  void keepOnly(Collection<Address> masters) {
    ailments.keySet().retainAll(masters);
  }

  /** Returns how long the caller may wait for the server, or throws if it should not. */
  long patience(Address server, boolean patient) throws Trouble {
    Ailment ailment = ailments.get(server);
    if (ailment == null) {
      return Long.MAX_VALUE;
    }
    long left = patient ? ailment.downAt - System.nanoTime() : 0;
    if (left <= 0) {
      throw ailment.trouble;
    }
    return left;
  }

  @Nullable Trouble troubleOf(Address server) {
    Ailment ailment = ailments.get(server);
    return ailment == null ? null : ailment.trouble;
  }

  boolean isDown(Address server) {
    Ailment ailment = ailments.get(server);
    return ailment != null && ailment.downAt - System.nanoTime() <= 0;
  }

  boolean allAreWell() {
    return ailments.isEmpty();
  }

  void beginSettling() {
    settlingUntil = System.nanoTime() + SETTLING;
  }

  long settlingLeft() {
    return settlingUntil - System.nanoTime();
  }

  void foundFull() {
    fullUntil = System.nanoTime() + FULL;
  }

  boolean isFull() {
    return fullUntil - System.nanoTime() > 0;
  }
}
