package dev.holdfast.jcache.local;

import dev.holdfast.Fetcher;
import dev.holdfast.core.Load;
import dev.holdfast.core.SharedLoads;
import dev.holdfast.core.entry.Deadlines;
import dev.holdfast.core.entry.Entry;
import dev.holdfast.jcache.LoaderCalls;
import dev.holdfast.runtime.BackgroundLoads;
import dev.holdfast.runtime.Latch;
import dev.holdfast.runtime.Workers;
import java.lang.ref.WeakReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reloads entries in the background for {@code refresh-after}. A refresh that waits for its turn is
 * not yet a load: nobody can wait for it, and it keeps nothing alive.
 */
final class Refreshes<K, V> {
  private final Loads<K, V> loads;
  private final SharedLoads<K, V> shared;
  private final Deadlines deadlines;
  private final BackgroundLoads background;
  private final Workers workers;
  private final LoaderCalls calls;

  Refreshes(
      Loads<K, V> loads,
      SharedLoads<K, V> shared,
      Deadlines deadlines,
      BackgroundLoads background,
      Workers workers,
      LoaderCalls calls) {
    this.loads = loads;
    this.shared = shared;
    this.deadlines = deadlines;
    this.background = background;
    this.workers = workers;
    this.calls = calls;
  }

  /** Has an entry that was just read reloaded, if it is due and no other reader has seen to it. */
  void ifDue(Entry<K, V> entry, Fetcher<? super K, ? extends V> fetcher) {
    if (take(entry)) {
      background.refresh(new Refresh(entry, load -> loads.run(load, fetcher)));
    }
  }

  void ifDueAsync(Entry<K, V> entry, Loads.AsyncFetcher<K, V> fetcher) {
    if (take(entry)) {
      Consumer<Supplier<Answer>> receiver =
          answer -> workers.executeUrgently(() -> answer.get().give());
      background.refresh(new Refresh(entry, load -> loads.ask(load, fetcher, receiver)));
    }
  }

  private boolean take(Entry<K, V> entry) {
    return deadlines.isRefreshDue(entry)
        && background.hasRoomForRefresh()
        && deadlines.takeRefresh(entry);
  }

  private final class Refresh implements BackgroundLoads.Job {
    private final WeakReference<Entry<K, V>> due;
    private final Consumer<Load<K, V>> runner;

    Refresh(Entry<K, V> entry, Consumer<Load<K, V>> runner) {
      this.due = new WeakReference<>(entry);
      this.runner = runner;
    }

    @Override
    public @Nullable Latch run() {
      Entry<K, V> entry = reopen(/* tried= */ true);
      Load<K, V> load = entry == null ? null : shared.beginRefresh(entry);
      if (load == null) {
        return null;
      }
      runner.accept(load);
      return load.done;
    }

    @Override
    public void drop(@Nullable Exception cause) {
      reopen(/* tried= */ cause != null);
      if (cause != null) {
        calls.warn("a refresh could not be started, so the old value goes on serving", cause);
      }
    }

    private @Nullable Entry<K, V> reopen(boolean tried) {
      Entry<K, V> entry = due.get();
      if (entry != null) {
        deadlines.reopenRefresh(entry, tried);
      }
      return entry;
    }
  }
}
