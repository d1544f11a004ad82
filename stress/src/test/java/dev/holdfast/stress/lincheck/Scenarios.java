package dev.holdfast.stress.lincheck;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;

/**
 * Reads a scenario from a line such as {@code "put 1 1 > remove 1 | get 1, get 1 > get 1"}: what
 * comes first, the threads that race, and what comes last. A call is a method and its numbers.
 */
final class Scenarios {
  private Scenarios() {}

  static ExecutionScenario parse(Class<?> operations, String line) {
    String[] parts = line.split(">", -1);
    List<List<Actor>> threads =
        Arrays.stream(parts[1].split("\\|", -1)).map(calls -> calls(operations, calls)).toList();
    return new ExecutionScenario(
        calls(operations, parts[0]), threads, calls(operations, parts[2]), null);
  }

  private static List<Actor> calls(Class<?> operations, String calls) {
    return Arrays.stream(calls.split(",", -1))
        .filter(call -> !call.isBlank())
        .map(call -> call(operations, List.of(call.strip().split(" ", -1))))
        .toList();
  }

  private static Actor call(Class<?> operations, List<String> words) {
    Method method =
        Arrays.stream(operations.getMethods())
            .filter(candidate -> candidate.getName().equals(words.get(0)))
            .findAny()
            .orElseThrow(() -> new IllegalArgumentException("No operation " + words.get(0)));
    return new Actor(method, words.stream().skip(1).map(Integer::valueOf).toList());
  }
}
