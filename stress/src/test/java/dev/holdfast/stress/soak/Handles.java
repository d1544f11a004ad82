package dev.holdfast.stress.soak;

import dev.holdfast.EntryOptions;
import dev.holdfast.EvictionPolicy;
import dev.holdfast.Fetched;
import dev.holdfast.HoldfastCache;
import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.Lease;
import dev.holdfast.Releasable;
import dev.holdfast.Reservation;
import dev.holdfast.stress.Caches;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * Values that own a resource: fetched, leased, evicted, expired and removed, in a cache that is now
 * and then closed under its users and succeeded by one with another policy.
 */
final class Handles implements Workload {
  private static final int KEYS = 48;

  private final Mischief mischief;
  private final Findings findings;
  private final AtomicLong open = new AtomicLong();
  private final AtomicReference<HoldfastCache<Integer, Handle>> current = new AtomicReference<>();

  private final class Handle implements Releasable {
    final int key;
    final AtomicInteger users = new AtomicInteger();
    final AtomicBoolean released = new AtomicBoolean();

    Handle(int key) {
      this.key = key;
      open.incrementAndGet();
    }

    @Override
    public void removedFromCache() {
      findings.require(!released.getAndSet(true), "a value was released twice");
      findings.require(users.get() == 0, "a value was released while leased");
      open.decrementAndGet();
      mischief.mayStrike();
    }
  }

  Handles(Mischief mischief, Findings findings) {
    this.mischief = mischief;
    this.findings = findings;
    current.set(newCache(ThreadLocalRandom.current()));
  }

  private static HoldfastCache<Integer, Handle> newCache(RandomGenerator random) {
    EvictionPolicy[] policies = EvictionPolicy.values();
    return Caches.create(
        new HoldfastConfiguration<Integer, Handle>()
            .setStoreByValue(false)
            .setMaxSize(KEYS / 3)
            .setSegments(1 << random.nextInt(3))
            .setPolicy(policies[random.nextInt(policies.length)])
            .setHousekeeping(random.nextBoolean())
            .setExpireAfterAccess(Duration.ofMillis(5)));
  }

  @Override
  public void step(RandomGenerator random) throws Exception {
    HoldfastCache<Integer, Handle> cache = current.get();
    try {
      call(cache, random.nextInt(random.nextBoolean() ? 2 : KEYS), random);
    } catch (Exception e) {
      if (!cache.isClosed() || !isAboutClosing(e)) {
        throw e;
      }
    }
  }

  private static boolean isAboutClosing(Throwable failure) {
    return failure instanceof IllegalStateException
        || (failure.getCause() != null && isAboutClosing(failure.getCause()));
  }

  private void call(HoldfastCache<Integer, Handle> cache, int key, RandomGenerator random)
      throws Exception {
    switch (random.nextInt(12)) {
      case 0 -> use(cache.acquire(key), key, random);
      case 6 -> putAgain(cache, key, random);
      case 1 -> use(cache.acquireEvenIfExpired(key), key, random);
      case 2 -> use(cache.fetchAsync(key, this::openLater).join(), key, random);
      case 3 -> hand(key, handle -> cache.put(key, handle));
      case 4 -> reserve(cache, key);
      case 5 -> disturb(cache, key, random);
      default -> use(cache.fetch(key, this::open), key, random);
    }
  }

  private Fetched<Handle> open(int key) {
    mischief.mayStrike();
    Handle handle = new Handle(key);
    return switch (ThreadLocalRandom.current().nextInt(8)) {
      case 0 -> Fetched.uncached(handle);
      case 1 -> Fetched.of(handle, EntryOptions.weight(KEYS / 4));
      case 2 -> Fetched.of(handle, EntryOptions.ttl(Duration.ofNanos(50_000)));
      default -> Fetched.of(handle);
    };
  }

  private CompletableFuture<Fetched<Handle>> openLater(int key) {
    return CompletableFuture.completedFuture(key).thenApply(this::open);
  }

  private void use(Lease<Integer, Handle> lease, int key, RandomGenerator random) {
    if (lease == null) {
      return;
    }
    try (lease) {
      Handle handle = lease.value();
      handle.users.incrementAndGet();
      try {
        findings.require(handle.key == key, "a lease has another key's value");
        mischief.mayStrike();
        if (random.nextInt(16) == 0) {
          lease.remove();
        }
        findings.require(!handle.released.get(), "a leased value had been released");
      } finally {
        handle.users.decrementAndGet();
      }
    }
  }

  /** The lease keeps the value from being released, whatever others do to the key meanwhile. */
  private void putAgain(HoldfastCache<Integer, Handle> cache, int key, RandomGenerator random) {
    try (Lease<Integer, Handle> lease = cache.acquire(key)) {
      if (lease != null) {
        mischief.mayStrike();
        cache.put(key, lease.value(), EntryOptions.weight(random.nextInt(1, 3)));
        findings.require(!lease.value().released.get(), "a value was released by its own put");
      }
    }
  }

  private void reserve(HoldfastCache<Integer, Handle> cache, int key) throws InterruptedException {
    try (Reservation<Integer, Handle> reservation = cache.reserve(key)) {
      if (reservation.isOwner()) {
        hand(key, reservation::fill);
      }
      findings.require(reservation.await().key == key, "a reservation has another key's value");
    }
  }

  /** Gives the cache a new value. If the call throws, the value is still the caller's to close. */
  private void hand(int key, Consumer<Handle> call) {
    Handle handle = new Handle(key);
    try {
      call.accept(handle);
    } catch (RuntimeException refused) {
      handle.removedFromCache();
      throw refused;
    }
  }

  private void disturb(HoldfastCache<Integer, Handle> cache, int key, RandomGenerator random) {
    int choice = random.nextInt(2000);
    if (choice == 0) {
      current.getAndSet(newCache(random)).close();
    } else if (choice < 40) {
      cache.clear();
    } else if (choice < 80) {
      cache.resize(random.nextInt(4, KEYS / 2));
    } else {
      cache.remove(key);
    }
  }

  @Override
  public void finish() {
    HoldfastCache<Integer, Handle> cache = current.get();
    findings.require(cache.weight() <= cache.maxSize(), "the cache is over its bound at rest");
    findings.require(cache.stats().openLeases() == 0, "a lease is still counted as open");
    cache.close();
    findings.require(open.get() == 0, open + " values were never released");
  }
}
