package dev.holdfast.stress.lincheck;

import java.util.List;

/**
 * What Lincheck examines: operations, the sequential code that they must match, and {@link
 * Scenarios} aimed at the narrowest windows, which random ones would take too long to find.
 */
enum Subject {
  MAP(
      MapOperations.class,
      MapOperations.Specification.class,
      60,
      "> putIfAbsent 1 1 | putIfAbsent 1 2 > get 1",
      "put 1 1 > replaceIfEqual 1 1 2 | getAndPut 1 3 > get 1",
      "put 1 1 > removeIfEqual 1 1 | getAndReplace 1 2 > get 1",
      "put 1 1 > increment 1 | getAndPut 1 5 > get 1",
      "> increment 1 | increment 1 > get 1",
      "put 1 1 > increment 1 | increment 1 > get 1",
      "put 1 1 > increment 1 | remove 1, increment 1 > get 1",
      "put 1 1 > increment 1 | clear, get 1 > get 1",
      // Keys 2, 10 and 5 share a bucket, which the fourth key splits.
      "put 5 1, put 2 2, put 10 3 > put 1 1 | get 2 >",
      "put 5 1, put 2 2, put 10 3 > put 1 1 | countInIteration 2 >",
      "put 5 1, put 2 2 > put 10 3, remove 10 | get 2 >",
      "listen > put 1 1, remove 1 | getAndPut 1 2 >"),

  STORE(
      StoreOperations.class,
      StoreOperations.Specification.class,
      25,
      "> get 1 | put 1 1, get 1 > get 1",
      "> getInBulk 1 | remove 1, get 1 > get 1",
      "> fetch 1 | fetch 1 >",
      "> fetch 1 | increment 1 > get 1",
      "get 1 > fetch 1 | put 2 1 >",
      "get 1 > put 1 1 | put 1 2 > get 1",
      "get 1 > increment 1 | clear, get 1 > get 1",
      "get 1, expire > get 1 | put 2 1 >"),

  LEASE(
      LeaseOperations.class,
      LeaseOperations.Specification.class,
      60,
      "putNumber 1 > acquire 1, close 1 | putNumber 2 > get",
      "putResource 1 > acquire 1, close 1 | remove >",
      "putResource 1, acquire 1 > removeLeased 1 | putResource 2 > get",
      "putResource 1, acquire 1, acquire 2, remove > close 1 | close 2 >",
      "putResource 1, acquire 1 > close 1 | putAgain, clear >",
      "putResource 1, acquire 1, acquire 2 > putLeased 1, remove | putLeased 2 > close 1",
      "putResource 1, acquire 1, acquire 2, remove > close 1 | putLeased 2, close 2 > get"),

  LONG_CACHE(
      LongCacheOperations.class,
      LongCacheOperations.Specification.class,
      200,
      "put 1 1 > get 1 | remove 1, put 2 2 >",
      "put 1 1, remove 1 > get 2 | put 2 2 >",
      "> put 1 1 | put 2 2 > get 1, get 2");

  final Class<?> operations;
  final Class<?> specification;

  /** How many of each scenario's interleavings are explored; fewer where each costs more. */
  final int interleavings;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  final List<String> scenarios;

  Subject(Class<?> operations, Class<?> specification, int interleavings, String... scenarios) {
    this.operations = operations;
    this.specification = specification;
    this.interleavings = interleavings;
    this.scenarios = List.of(scenarios);
  }
}
