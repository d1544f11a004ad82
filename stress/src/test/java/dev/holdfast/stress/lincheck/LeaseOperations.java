package dev.holdfast.stress.lincheck;

import dev.holdfast.HoldfastCache;
import dev.holdfast.Lease;
import dev.holdfast.stress.Caches;
import dev.holdfast.stress.Resource;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.ThreadIdGen;
import org.jetbrains.lincheck.datastructures.Validate;

/**
 * Leases on one key, of which each thread holds one at most. A value is a plain number, which the
 * cache may overwrite in place, or a {@link Resource}, which it must release. 0 means absent.
 */
@Param(name = "value", gen = IntGen.class, conf = "1:3")
@Param(name = "thread", gen = ThreadIdGen.class)
public class LeaseOperations {
  private static final String KEY = "key";
  private static final int THREADS = 8;

  private final HoldfastCache<String, Object> cache = Caches.create(Caches.small());
  private final Queue<Resource> made = new ConcurrentLinkedQueue<>();
  private final AtomicReferenceArray<Lease<String, Object>> leases =
      new AtomicReferenceArray<>(THREADS);

  private static int numberOf(Object value) {
    return value instanceof Resource resource ? resource.number() : value == null ? 0 : (int) value;
  }

  @Operation(params = "value")
  public void putNumber(int value) {
    cache.put(KEY, value);
  }

  @Operation(params = "value")
  public void putResource(int value) {
    Resource resource = new Resource(value);
    made.add(resource);
    cache.put(KEY, resource);
  }

  /** Stores the present instance again, which makes a new entry but releases nothing. */
  @Operation
  public void putAgain() {
    cache.invoke(
        KEY,
        (entry, arguments) -> {
          if (entry.exists()) {
            entry.setValue(entry.getValue());
          }
          return null;
        });
  }

  /** Stores this thread's leased value again, without a claim, even if it has left the cache. */
  @Operation(params = "thread")
  public void putLeased(int thread) {
    if (leases.get(thread) != null) {
      cache.put(KEY, leases.get(thread).value());
    }
  }

  @Operation
  public int get() {
    return numberOf(cache.get(KEY));
  }

  @Operation
  public boolean remove() {
    return cache.remove(KEY);
  }

  @Operation
  public void clear() {
    cache.clear();
  }

  @Operation(params = "thread")
  public int acquire(int thread) {
    close(thread);
    Lease<String, Object> lease = cache.acquire(KEY);
    leases.set(thread, lease);
    return lease == null ? 0 : numberOf(lease.value());
  }

  @Operation(params = "thread")
  public boolean removeLeased(int thread) {
    return leases.get(thread) != null && leases.get(thread).remove();
  }

  /** Returns the value that the lease had at the very end. */
  @Operation(params = "thread")
  public int close(int thread) {
    try (Lease<String, Object> lease = leases.getAndSet(thread, null)) {
      if (lease != null && lease.value() instanceof Resource held && held.releases() != 0) {
        throw new IllegalStateException("a leased value was released");
      }
      return lease == null ? 0 : numberOf(lease.value());
    }
  }

  @Validate
  public void eachValueIsReleasedOnceAfterItsLastLease() {
    inspectAtRest();
  }

  /** Leases close first: here identity hash codes are no longer those that Lincheck gave out. */
  private void inspectAtRest() {
    for (int thread = 0; thread < THREADS; thread++) {
      close(thread);
    }
    cache.close();
    for (Resource resource : made) {
      if (resource.releases() != 1) {
        throw new IllegalStateException("a value was released " + resource.releases() + " times");
      }
    }
  }

  /** Every write makes a new entry, and a lease keeps the one it met. */
  public static final class Specification {
    private final int[] leasedValues = new int[THREADS];
    private final int[] leasedEntries = new int[THREADS];
    private int value;
    private int entry;

    public void putNumber(int newValue) {
      value = newValue;
      entry++;
    }

    public void putResource(int newValue) {
      putNumber(newValue);
    }

    public void putAgain() {
      putNumber(value);
    }

    public void putLeased(int thread) {
      if (leasedValues[thread] != 0) {
        putNumber(leasedValues[thread]);
      }
    }

    public int get() {
      return value;
    }

    public boolean remove() {
      boolean present = value != 0;
      putNumber(0);
      return present;
    }

    public void clear() {
      remove();
    }

    public int acquire(int thread) {
      leasedValues[thread] = value;
      leasedEntries[thread] = entry;
      return value;
    }

    public boolean removeLeased(int thread) {
      return leasedValues[thread] != 0 && leasedEntries[thread] == entry && remove();
    }

    public int close(int thread) {
      int held = leasedValues[thread];
      leasedValues[thread] = 0;
      return held;
    }
  }
}
