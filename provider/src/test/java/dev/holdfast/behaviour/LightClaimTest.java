package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import dev.holdfast.HoldfastCache;
import dev.holdfast.core.Backstage;
import dev.holdfast.testing.Task;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.Test;

/** A present key is claimed without the segment lock, and is then held as firmly as with it. */
class LightClaimTest extends Fixture {
  private final HoldfastCache<String, String> cache =
      create(readThrough().setExpireAfterWrite(TTL).setHousekeeping(false));

  private static Object process(
      Cache<String, String> cache, Consumer<MutableEntry<String, String>> action) {
    return cache.invoke(
        "key",
        (entry, arguments) -> {
          action.accept(entry);
          return true;
        });
  }

  @Test
  void aProcessorThatReadsOrUpdatesAPresentKeyFilesNoClaim() {
    cache.put("key", "a");

    process(cache, MutableEntry::getValue);
    process(cache, entry -> entry.setValue(entry.getValue() + "b"));

    assertThat(cache.get("key"), is("ab"));
    assertThat(Backstage.hasEverFiledAClaim(cache), is(false));
  }

  @Test
  void theKeyStaysClaimedWhenItsEntryIsCleared() {
    cache.put("key", "a");
    Task<?> holder = call(() -> process(cache, entry -> gate.pass()));
    gate.awaitArrivals(1);

    cache.clear();
    Task<?> writer = run(() -> cache.put("key", "b")).settle();

    assertThat(cache.containsKey("key"), is(false));
    gate.open();
    holder.get();
    writer.get();
    assertThat(cache.get("key"), is("b"));
  }

  @Test
  void aLoadInAProcessorThatFoundAnExpiredEntryLosesToClear() {
    cache.put("key", "a");
    clock.advance(TTL);
    backend.rows.put("key", "loaded");

    process(
        cache,
        entry -> {
          assertThat(entry.getValue(), is("loaded"));
          cache.clear();
        });

    assertThat(cache.containsKey("key"), is(false));
  }

  @Test
  void aReaderWhoFollowsAHolderIsSeatedThoughALightClaimHasBeenPostedMeanwhile() {
    cache.put("key", "a");
    clock.advance(TTL);
    backend.rows.put("key", "loaded");
    Runnable post = Backstage.beginLightClaim(cache, "key");
    Task<?> holder = call(() -> process(cache, entry -> gate.pass()));
    gate.awaitArrivals(1);
    Task<String> reader = call(() -> cache.get("key")).settle();

    post.run();
    gate.open();

    holder.get();
    assertThat(reader.get(), is("loaded"));
    Backstage.backOutOfLightClaims(cache);
  }

  @Test
  void racingProcessorsNeverOverlapWhileTheirEntryExpiresAndIsCleared() {
    AtomicInteger inside = new AtomicInteger();
    AtomicInteger overlaps = new AtomicInteger();
    List<Task<Boolean>> racers =
        race(
            4,
            number -> {
              for (int step = 0; step < 20_000; step++) {
                boolean writes = (step + number) % 3 == 0;
                process(
                    cache,
                    entry -> {
                      overlaps.addAndGet(inside.getAndIncrement());
                      if (writes) {
                        entry.setValue("value");
                      }
                      inside.decrementAndGet();
                    });
                if (number == 0 && step % 5 == 0) {
                  clock.advance(TTL);
                } else if (number == 1 && step % 7 == 0) {
                  cache.clear();
                }
              }
              return true;
            });

    racers.forEach(Task::get);
    assertThat(overlaps.get(), is(0));
  }
}
