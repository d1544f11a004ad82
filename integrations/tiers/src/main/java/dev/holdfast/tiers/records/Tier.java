package dev.holdfast.tiers.records;

import static java.util.Objects.requireNonNull;

import dev.holdfast.runtime.Concatenation;
import dev.holdfast.runtime.Lifetime;
import dev.holdfast.runtime.RepeatedWarning;
import dev.holdfast.settings.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One cache's records, in one medium or in two. It knows a key only by its code, so a search
 * returns every record with that code and the caller compares the keys, under no lock.
 *
 * <p>A write appends the new record and then marks the old one dead, both under the index's lock.
 * So the files hold one live record for each key, and need no order and no log of removals:
 * whatever is lost of them, nothing older can show through. A kill between the two steps leaves
 * two, of which either will do, since the write had not returned.
 *
 * <p>Locks are taken in this order: a reclaimer's, an index's, the {@link Regions}'.
 */
public final class Tier {
  private static final int SLOTS_PER_PAGE = 64;

  /** What a key that comes back soon after its eviction starts with. */
  private static final int HITS_ON_RETURN = 2;

  /** Hears what happens to entries, under their index's lock. */
  public interface Observer {
    /** Says that an entry with the code is about to change, move or go. */
    void changed(int code);

    void changedAll();

    void renewed(Place place, long deadline);

    boolean wantsEvicted();

    /** Takes the record, if it was wanted and could be read. */
    void evicted(@Nullable TierRecord record);
  }

  /** What a search is for. */
  public enum Look {
    KEY,
    WHOLE,
    /** Like {@link #WHOLE}, and it counts as a use. */
    HIT
  }

  /** What came of a write. */
  public enum Result {
    DONE,
    /** The old record has gone, and the new one found no room. */
    EVICTED,
    /** Nothing has changed: the old record is no longer in its place, so look again. */
    MOVED,
    /** Nothing has changed, since the condition did not hold. */
    REFUSED;

    public boolean isChange() {
      return this == DONE || this == EVICTED;
    }
  }

  public final Dues dues;

  private final Lifetime lifetime;
  private final Regions main;
  private final @Nullable Front front;
  private final Stripes stripes;
  private final Slots slots;
  private final Reclaimer reclaimer;
  private final Observer observer;
  private final RepeatedWarning tooLarge;
  private final RepeatedWarning shortOfHeap;
  private final AtomicInteger clears = new AtomicInteger();

  /** The {@linkplain Place#identity records} that are in doubt. */
  private final Set<Long> doubted = ConcurrentHashMap.newKeySet();

  public Tier(
      Lifetime lifetime,
      Regions main,
      @Nullable Regions copies,
      TierClock clock,
      Observer observer) {
    this.lifetime = lifetime;
    this.main = main;
    this.observer = observer;
    this.stripes = new Stripes(copies == null ? 1 : 2);
    this.front = copies == null ? null : new Front(copies, stripes);
    this.slots = new Slots(main, front, observer);
    this.reclaimer = new Reclaimer(main, stripes, Index.MAIN, slots);
    this.dues = new Dues(stripes, slots, clock);
    this.tooLarge = new RepeatedWarning(lifetime.name);
    this.shortOfHeap = new RepeatedWarning(lifetime.name);
  }

  /** Returns the first of the records with the code, expired or not, or null. */
  public @Nullable TierRecord find(int code, Look look) {
    TierRecord found = null;
    int rank = Index.rankOf(code);
    Index index = stripes.of(code);
    synchronized (index) {
      for (int slot = index.first(rank); index.has(slot, rank); ) {
        TierRecord record = slots.read(index, slot, code, look);
        if (record != null) {
          record.next = found;
          found = record;
          slot++;
        }
      }
    }
    if (front != null && look == Look.HIT) {
      front.keepUp();
    }
    return found;
  }

  /**
   * Puts a sealed record, or nothing, in the place of another, or of nothing. The caller sees to it
   * that a key never gets two.
   *
   * @param condition is asked under the lock that {@link #clear} takes too
   */
  public Result replace(
      int code, @Nullable Place old, @Nullable TierRecord fresh, BooleanSupplier condition) {
    main.checkMedium();
    boolean stores = fresh != null && isSmallEnough(fresh);
    Result result;
    while ((result = tryReplace(code, old, stores ? fresh : null, condition)) == null) {
      stores = reclaimer.makeRoomFor(requireNonNull(fresh).size());
    }
    main.medium.checkRetirements();
    return result == Result.DONE && fresh != null && !stores ? Result.EVICTED : result;
  }

  private boolean isSmallEnough(TierRecord record) {
    if (record.size() > main.largestRecord()) {
      tooLarge.log(
          "an entry of %s counts as evicted, since none %s may take more than %s; give the tier at least four times its size"
              .formatted(
                  Bytes.textOf(record.size()),
                  main.medium.where(),
                  Bytes.textOf(main.largestRecord())),
          null);
    }
    return record.size() <= main.largestRecord();
  }

  /** Returns null if room has to be made first. */
  private @Nullable Result tryReplace(
      int code, @Nullable Place old, @Nullable TierRecord fresh, BooleanSupplier condition) {
    Index index = stripes.of(code);
    synchronized (index) {
      lifetime.checkOpen();
      if (!condition.getAsBoolean()) {
        return Result.REFUSED;
      }
      int slot = old == null ? -1 : slotOf(index, old);
      if (old != null && slot < 0) {
        return Result.MOVED;
      }
      Result result = Result.DONE;
      try {
        if (fresh != null
            && (fresh.place = main.append(fresh, code, Region.Lane.FRESH, false)) == null) {
          return null;
        }
      } catch (IOException logged) {
        result = Result.EVICTED;
      }
      if (old != null) {
        slots.dropCopies(index, slot, code);
        main.kill(old);
      }
      if (fresh != null && result == Result.DONE) {
        enter(index, slot, fresh.place(), fresh.deadline());
      } else if (old != null) {
        index.remove(slot);
        index.shrink();
      }
      return result;
    }
  }

  private void enter(Index index, int oldSlot, Place place, long deadline) {
    int slot = oldSlot;
    if (slot < 0) {
      slot = add(index, place);
      index.setHits(slot, Index.MAIN, index.history.has(index.rank(slot)) ? HITS_ON_RETURN : 0);
    }
    index.setAddress(slot, Index.MAIN, place.address());
    place.region().hits += index.hits(slot, Index.MAIN);
    dues.schedule(index, slot, deadline);
  }

  /** A record that no index points to could never be marked dead later. */
  private int add(Index index, Place place) {
    try {
      if (index.isFull()) {
        shortOfHeap.log(
            "the tiers' indexes have taken half the heap, so it evicts before it is full; give the JVM more heap, or the tier a smaller size",
            null);
        slots.evictNear(index, place.code());
      }
      return index.add(Index.rankOf(place.code()), place.address());
    } catch (OutOfMemoryError e) {
      main.kill(place);
      throw e;
    }
  }

  /** Enters a record that an earlier process has left. */
  public void restore(Place place, long deadline) {
    Index index = stripes.of(place.code());
    synchronized (index) {
      enter(index, -1, place, deadline);
    }
  }

  /** Gives a record another deadline; returns false if it is no longer in that place. */
  public boolean renew(Place place, long deadline) {
    Index index = stripes.of(place.code());
    synchronized (index) {
      int slot = slotOf(index, place);
      if (slot >= 0) {
        long mark = doubted.contains(place.identity()) ? TierRecord.inDoubt(deadline) : deadline;
        main.mark(place.address(), mark, place.keyCheck());
        if (front != null) {
          front.mark(index, slot, mark, place.keyCheck());
        }
        dues.schedule(index, slot, deadline);
        observer.renewed(place, deadline);
      }
      return slot >= 0;
    }
  }

  /**
   * Puts the record that was in a place in doubt, or ends that. This process serves it all the
   * same, and the next one would not.
   */
  public void setDoubt(Place place, boolean inDoubt) {
    synchronized (stripes.of(place.code())) {
      if (inDoubt) {
        doubted.add(place.identity());
      } else {
        doubted.remove(place.identity());
      }
      for (TierRecord record = find(place.code(), Look.KEY); record != null; record = record.next) {
        if (record.place().identity() == place.identity()) {
          renew(record.place(), record.deadline());
        }
      }
    }
    if (inDoubt) {
      main.medium.checkRetirements();
    }
  }

  public void countHit(Place place) {
    Index index = stripes.of(place.code());
    synchronized (index) {
      int slot = slotOf(index, place);
      if (slot >= 0) {
        slots.countHit(index, slot);
      }
    }
  }

  /**
   * Returns whether any record has the code. Under the lock, as in a write's condition, that stays
   * so.
   */
  public boolean has(int code) {
    Index index = stripes.of(code);
    synchronized (index) {
      return index.has(index.first(Index.rankOf(code)), Index.rankOf(code));
    }
  }

  private int slotOf(Index index, Place place) {
    int slot = index.find(Index.rankOf(place.code()), place.address());
    return slot >= 0 && main.at(place.address()) == place.region() ? slot : -1;
  }

  /** Returns the records, without their values. Each key that stays is met exactly once. */
  public Iterator<TierRecord> records() {
    return new Concatenation<>(new Pages());
  }

  private final class Pages implements Iterator<List<TierRecord>> {
    private long cursor;

    @Override
    public boolean hasNext() {
      return cursor < Stripes.END;
    }

    @Override
    public List<TierRecord> next() {
      List<TierRecord> page = new ArrayList<>();
      cursor =
          stripes.visit(
              cursor,
              SLOTS_PER_PAGE,
              Index.MAIN,
              null,
              (index, slot, code) -> slots.collectKey(index, slot, code, page));
      return page;
    }
  }

  public long size() {
    return stripes.size();
  }

  /** What every write owes the tier, once it holds no lock. */
  public void keepUp() {
    reclaimer.keepUp();
  }

  /** Evicts until the tier is within its size, which may be less than an earlier process's. */
  public void fitSize() {
    reclaimer.fitSize();
  }

  /** Returns a number that each {@link #clear} changes. */
  public int clears() {
    return clears.get();
  }

  public void clear() {
    main.checkMedium();
    empty(lifetime::checkOpen, Regions::freeAll);
    main.medium.checkRetirements();
  }

  /** Call it once the lifetime has ended. */
  public void close() {
    empty(() -> {}, Regions::close);
  }

  private void empty(Runnable check, Consumer<Regions> ending) {
    Runnable all =
        () -> {
          check.run();
          clears.incrementAndGet();
          observer.changedAll();
          Stream.of(stripes.all).forEach(Index::clear);
          if (front != null) {
            ending.accept(front.regions);
          }
          ending.accept(main);
        };
    Runnable locked = () -> stripes.whileLocked(all);
    reclaimer.instead(
        front == null ? locked : () -> requireNonNull(front).reclaimer.instead(locked));
  }
}
