package dev.holdfast.stress.soak;

import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.stress.BackingStore;
import dev.holdfast.stress.Caches;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.random.RandomGenerator;
import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.EventType;
import javax.cache.processor.MutableEntry;

/**
 * Balances in a store behind a small, expiring cache with every kind of user code. Each write adds
 * one to what its caller saw, so the store notices a lost update the moment it is written.
 */
final class Ledger implements Workload {
  private static final int ACCOUNTS = 256;
  private static final int HOT_ACCOUNTS = 4;

  private final Mischief mischief;
  private final Findings findings;
  private final AtomicLongArray stored = new AtomicLongArray(ACCOUNTS);

  /** The highest balance that a finished call has written; no later read may see less. */
  private final AtomicLongArray confirmed = new AtomicLongArray(ACCOUNTS);

  /** The balance of each key's last asynchronous event. */
  private final AtomicLongArray heard = new AtomicLongArray(ACCOUNTS);

  private final HoldfastCache<Integer, Balance> cache;

  /** Mutable, so that the cache must copy it. */
  private static final class Balance implements Serializable {
    private static final long serialVersionUID = 1L;
    long amount;

    Balance(long amount) {
      this.amount = amount;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Balance balance && balance.amount == amount;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(amount);
    }
  }

  private final class Store extends BackingStore<Integer, Balance> {
    @Override
    public Balance load(Integer account) {
      Balance balance = new Balance(stored.get(account));
      mischief.mayStrike();
      return balance;
    }

    @Override
    public void write(Cache.Entry<? extends Integer, ? extends Balance> entry) {
      mischief.mayStrike();
      long amount = entry.getValue().amount;
      findings.require(stored.compareAndSet(entry.getKey(), amount - 1, amount), "a lost update");
    }

    /** Balances outlive their entries, so that removals can join in. */
    @Override
    public void delete(Object account) {
      mischief.mayStrike();
    }
  }

  Ledger(Mischief mischief, Findings findings) {
    this.mischief = mischief;
    this.findings = findings;
    HoldfastConfiguration<Integer, Balance> configuration =
        new HoldfastConfiguration<Integer, Balance>()
            .setMaxSize(ACCOUNTS / 2)
            .setSegments(4)
            .setStatisticsEnabled(true)
            .setRefreshAfter(Duration.ofMillis(10))
            .setExpiryPolicyFactory(mischief::expiryPolicy)
            .setWeigher(this::weigh)
            .addCacheEntryListenerConfiguration(
                Caches.listener(true, event -> mischief.mayStrike()))
            .addCacheEntryListenerConfiguration(
                Caches.<Integer, Balance>listener(false, this::hear));
    this.cache = Caches.create(new Store().behind(configuration));
  }

  private long weigh(Integer account, Balance balance) {
    mischief.mayStrike();
    return 1 + balance.amount % 2;
  }

  private void hear(CacheEntryEvent<? extends Integer, ? extends Balance> event) {
    long previous = heard.getAndSet(event.getKey(), event.getValue().amount);
    findings.require(
        event.getEventType() == EventType.CREATED
            ? event.getValue().amount >= previous
            : event.getOldValue().amount == previous,
        "events out of order");
    mischief.mayStrike();
  }

  @Override
  public void step(RandomGenerator random) {
    int account = random.nextInt(random.nextBoolean() ? HOT_ACCOUNTS : ACCOUNTS);
    long floor = confirmed.get(account);
    switch (random.nextInt(12)) {
      case 0, 1, 2 -> confirm(account, cache.invoke(account, this::deposit));
      case 3, 4 -> depositIfUnchanged(account);
      case 5 -> checkRead(cache.getAll(withOthers(account, random)).get(account), floor);
      case 6 -> disturb(account, random);
      default -> checkRead(cache.get(account), floor);
    }
  }

  private long deposit(MutableEntry<Integer, Balance> entry, Object... arguments) {
    Balance balance = entry.getValue();
    balance.amount++;
    mischief.mayStrike();
    entry.setValue(balance);
    return balance.amount;
  }

  private void depositIfUnchanged(int account) {
    Balance seen = cache.get(account);
    if (cache.replace(account, seen, new Balance(seen.amount + 1))) {
      confirm(account, seen.amount + 1);
    }
  }

  private void confirm(int account, long amount) {
    confirmed.accumulateAndGet(account, amount, Math::max);
  }

  private void checkRead(Balance balance, long floor) {
    findings.require(balance.amount >= floor, "a read was older than a finished write");
    balance.amount = -1;
  }

  private void disturb(int account, RandomGenerator random) {
    switch (random.nextInt(40)) {
      case 0 -> cache.clear();
      case 1 -> cache.removeIf(key -> key % 8 == account % 8);
      case 2, 3, 4 -> cache.loadAll(withOthers(account, random), random.nextBoolean(), null);
      case 5, 6, 7 -> cache.removeAll(withOthers(account, random));
      case 8, 9, 10 -> cache.invokeAll(withOthers(account, random), this::deposit);
      default -> cache.remove(account);
    }
  }

  private static Set<Integer> withOthers(int account, RandomGenerator random) {
    Set<Integer> accounts = new HashSet<>(Set.of(account));
    random.ints(3, 0, 4 * HOT_ACCOUNTS).forEach(accounts::add);
    return accounts;
  }

  @Override
  public void finish() {
    for (Cache.Entry<Integer, Balance> entry : cache) {
      findings.require(entry.getValue().amount == stored.get(entry.getKey()), "a stale entry");
    }
    findings.require(stored.get(0) > 0, "no deposit was ever made");
    cache.close();
  }
}
