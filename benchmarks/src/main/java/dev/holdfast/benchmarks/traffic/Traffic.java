package dev.holdfast.benchmarks.traffic;

import static dev.holdfast.benchmarks.traffic.Call.CONTAINS_KEY;
import static dev.holdfast.benchmarks.traffic.Call.GET;
import static dev.holdfast.benchmarks.traffic.Call.GET_AND_REMOVE;
import static dev.holdfast.benchmarks.traffic.Call.GET_ELSE_PUT;
import static dev.holdfast.benchmarks.traffic.Call.INVOKE;
import static dev.holdfast.benchmarks.traffic.Call.PUT;
import static dev.holdfast.benchmarks.traffic.Call.REMOVE;
import static dev.holdfast.benchmarks.traffic.Call.REPLACE;
import static dev.holdfast.benchmarks.traffic.Sources.popular;
import static dev.holdfast.benchmarks.traffic.Tokens.readBy;

import java.util.Collections;
import java.util.List;

/** A named kind of traffic. Each runs from an empty cache, and its first pass counts. */
record Traffic(String name, List<Phase> phases) {
  private static final int LENGTH = 20;

  private static final Tokens TOKENS = readBy(GET, 0.2);
  private static final Tokens SESSIONS = readBy(GET, 0.1).times(10).atRandom();
  private static final Tokens COUNTERS = readBy(INVOKE, 0.15).times(5).atRandom();

  static final List<Traffic> KINDS =
      List.of(
          alone("tokens read soon", readBy(GET, 0.05)),
          alone("tokens read late", readBy(GET, 0.45)),
          alone("tokens read at any time", readBy(GET, 1).atRandom()),
          alone("tokens, one in ten read", readBy(GET, 0.8).only(0.1)),
          alone("tokens by containsKey", readBy(CONTAINS_KEY, 0.9)),
          alone("codes by remove", readBy(REMOVE, 0.9).only(0.5)),
          alone("codes by getAndRemove", readBy(GET_AND_REMOVE, 1.5).only(0.5).atRandom()),
          alone("sessions by get", SESSIONS),
          alone("sessions by replace", readBy(REPLACE, 0.2).times(5).atRandom()),
          alone("rate limits by invoke", COUNTERS.madeBy(INVOKE)),
          alone(
              "rate limits by get and put",
              readBy(GET_ELSE_PUT, 0.15).madeBy(GET_ELSE_PUT).times(5).atRandom()),
          amongPopular("tokens among popular keys", TOKENS),
          amongPopular("sessions among popular keys", SESSIONS),
          amongPopular("the same, made by get, else put", SESSIONS.madeBy(GET_ELSE_PUT)),
          afterPopular("tokens after popular keys", TOKENS),
          afterPopular("sessions after popular keys", SESSIONS),
          steady("popular keys, a quarter updates", popular(20, PUT, 0.25)),
          steady("popular keys, a tenth deletes", popular(20, REMOVE, 0.1)),
          steady("popular keys and unread puts", popular(20), Sources.strangers(PUT)),
          steady("a drifting working set", Sources.drifting(0.7, 8)),
          new Traffic(
              "new popular keys, ten times", Collections.nCopies(10, Phase.of(10, popular(5)))),
          steady("a scan back and forth", Sources.backAndForth(1.5)));

  private static Traffic alone(String name, Tokens tokens) {
    return new Traffic(name, List.of(Phase.of(LENGTH, tokens.source())));
  }

  private static Traffic amongPopular(String name, Tokens tokens) {
    return new Traffic(name, List.of(Phase.of(LENGTH, tokens.source(), popular(5).uncounted())));
  }

  private static Traffic afterPopular(String name, Tokens tokens) {
    return new Traffic(
        name, List.of(Phase.of(LENGTH, popular(2).uncounted()), Phase.of(LENGTH, tokens.source())));
  }

  private static Traffic steady(String name, Source... sources) {
    return new Traffic(name, List.of(Phase.of(5 * LENGTH, sources)));
  }
}
