package dev.holdfast.behaviour;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Named.named;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Arrays compare by content: as keys, and as the expected value of a conditional call. */
class ArrayTest extends Fixture {
  private static List<Named<IntFunction<Object>>> arrays() {
    return List.of(
        named("byte[]", number -> new byte[] {1, (byte) number}),
        named("String[]", number -> new String[] {"a", "b" + number}),
        named("int[][]", number -> new int[][] {{1}, {number}}));
  }

  static Stream<Arguments> writes() {
    return pairs(Write.all(), arrays());
  }

  static Stream<Arguments> loads() {
    return pairs(Load.all(), arrays());
  }

  @ParameterizedTest
  @MethodSource("writes")
  void writeFindsItsKeyAndItsExpectedValueByContent(Write write, IntFunction<Object> array) {
    for (boolean byValue : either()) {
      var cache = create(configuration().setStoreByValue(byValue));
      write.prepare(cache, array.apply(1), array.apply(2));

      write.run(cache, array.apply(1), array.apply(2), array.apply(3));

      assertThat(cache.get(array.apply(1)), is(write.leaves(array.apply(3))));
      assertThat(cache.containsKey(array.apply(2)), is(false));
      assertThat(cache.size(), is(write.stores() ? 1L : 0L));
    }
  }

  @ParameterizedTest
  @MethodSource("arrays")
  void otherContentDoesNotMeetACondition(IntFunction<Object> array) {
    var cache = create(configuration());
    cache.put("key", array.apply(1));

    assertThat(cache.replace("key", array.apply(2), "new"), is(false));
    assertThat(cache.remove("key", array.apply(2)), is(false));
    assertThat(cache.get("key"), is(array.apply(1)));
  }

  @ParameterizedTest
  @MethodSource("loads")
  void loaderMayAnswerUnderAnEqualArray(Load load, IntFunction<Object> array) {
    Backend<Object, Object> loader =
        new Backend<>() {
          @Override
          public Object load(Object key) {
            return "value";
          }

          @Override
          public Map<Object, Object> loadAll(Iterable<?> keys) {
            return Map.of(array.apply(1), "value");
          }
        };
    var cache = create(loader.loading(configuration()));

    assertThat(load.run(cache, array.apply(1)), is(load.returnsValue() ? "value" : null));
    assertThat(cache.containsKey(array.apply(1)), is(true));
  }

  @ParameterizedTest
  @MethodSource("arrays")
  void bulkCallsTakeTwoEqualArraysAsOneKey(IntFunction<Object> array) {
    Backend<Object, Object> store = new Backend<>();
    var cache = create(store.writing(store.loading(configuration())));
    Object first = array.apply(1);
    Object second = array.apply(1);

    assertThat(cache.getAll(Set.of(first, second)), is(Map.of()));
    cache.putAll(Map.of(first, "value", second, "value"));
    assertThat(cache.size(), is(1L));
    cache.removeAll(Set.of(first, second));
    assertThat(cache.size(), is(0L));
  }
}
