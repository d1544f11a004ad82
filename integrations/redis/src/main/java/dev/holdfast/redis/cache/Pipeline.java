package dev.holdfast.redis.cache;

import dev.holdfast.redis.client.Call;
import dev.holdfast.redis.client.UnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Sends a request for each item, many to a round trip, and hands over each call in order. */
final class Pipeline {
  /** How many requests a bulk call keeps in flight. */
  static final int DEPTH = 256;

  private Pipeline() {}

  static <T> void run(List<T> items, Function<T, Call> send, BiConsumer<T, Call> replies) {
    run(
        items,
        send,
        replies,
        (item, failure) -> {
          throw failure;
        });
  }

  /** Goes on past the items whose server is unavailable. */
  static <T> void run(
      List<T> items,
      Function<T, Call> send,
      BiConsumer<T, Call> replies,
      BiConsumer<T, UnavailableException> failures) {
    for (int start = 0; start < items.size(); start += DEPTH) {
      List<Map.Entry<T, Call>> sent = new ArrayList<>();
      for (T item : items.subList(start, Math.min(items.size(), start + DEPTH))) {
        try {
          sent.add(Map.entry(item, send.apply(item)));
        } catch (UnavailableException e) {
          failures.accept(item, e);
        }
      }
      for (Map.Entry<T, Call> each : sent) {
        try {
          replies.accept(each.getKey(), each.getValue());
        } catch (UnavailableException e) {
          failures.accept(each.getKey(), e);
        }
      }
    }
  }
}
