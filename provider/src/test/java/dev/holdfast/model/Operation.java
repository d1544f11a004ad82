package dev.holdfast.model;

import java.util.Set;

/** What a step does; {@link Client} has the calls. */
enum Operation {
  GET(4),
  GET_ALL(2),
  CONTAINS_KEY(1),
  LOAD_ALL(2),
  ITERATE(2),
  PUT(6),
  PUT_WITH_OPTIONS(4),
  PUT_SAME_INSTANCE(2),
  /** Puts a lease's value under its key, wherever that instance has got to since. */
  PUT_LEASED_AGAIN(3),
  PUT_ALL(3),
  GET_AND_PUT(2),
  PUT_IF_ABSENT(3),
  REPLACE(2),
  REPLACE_IF_EQUAL(2),
  GET_AND_REPLACE(2),
  REMOVE(2),
  REMOVE_IF_EQUAL(2),
  GET_AND_REMOVE(1),
  REMOVE_KEYS(1),
  REMOVE_BY_SCAN(1),
  CLEAR(1),
  INVOKE(6),
  INVOKE_ALL(2),
  ACQUIRE(3),
  ACQUIRE_EVEN_IF_EXPIRED(3),
  FETCH(3),
  FETCH_ASYNC(1),
  GET_OR_COMPUTE(1),
  GET_ASYNC(1),
  REMOVE_LEASED(3),
  CLOSE_LEASE(5),
  RESERVE(3),
  ANSWER_RESERVATION(1),
  RESIZE(1),
  TOGGLE_LISTENER(1),
  LET_TIME_PASS(8),
  RUN_REFRESH(5),
  /** A round of the housekeeper, if the cache has housekeeping. */
  KEEP_HOUSE(3),
  /** A write that changes nothing; without housekeeping, writes reclaim what has expired. */
  IDLE_WRITE(0),
  LIFT_BOUND(0),
  RESTORE_BOUND(0),
  CLOSE(0);

  /** These would wait for ever on a key that their own thread has reserved. */
  static final Set<Operation> LOADING =
      Set.of(
          GET,
          GET_ALL,
          LOAD_ALL,
          INVOKE,
          INVOKE_ALL,
          FETCH,
          FETCH_ASYNC,
          GET_OR_COMPUTE,
          GET_ASYNC);

  /** These might evict one of their own keys before they come to it. */
  static final Set<Operation> STORING_SEVERAL = Set.of(PUT_ALL, LOAD_ALL, INVOKE_ALL);

  /** How often it is drawn, against the others. */
  final int share;

  Operation(int share) {
    this.share = share;
  }
}
