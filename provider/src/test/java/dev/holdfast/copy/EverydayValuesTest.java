package dev.holdfast.copy;

import static dev.holdfast.copy.CopierPropertyTest.needsNoStream;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.holdfast.HoldfastCachingProvider;
import dev.holdfast.copy.Specimens.Node;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What applications cache, and a plain round trip refuses or a naive copy gets wrong. */
class EverydayValuesTest {
  private final Copier copier = new Copier("books");

  record Holder(int number, Object content) {}

  static Stream<Object> immutables() {
    return Stream.of(
        Optional.empty(),
        Optional.of("a"),
        OptionalInt.of(1),
        new Holder(1, Optional.of(List.of("a"))),
        Collections.unmodifiableList(List.of(1, 2, 3)),
        Collections.unmodifiableCollection(Set.of(1)),
        Collections.unmodifiableSet(Set.of(1, 2, 3)),
        Collections.unmodifiableMap(Map.of("a", 1)));
  }

  @ParameterizedTest
  @MethodSource("immutables")
  void optionalsPlainRecordsAndViewsAreSharedIfAllInThemIs(Object value) {
    assertSame(value, copier.copy(value));
  }

  @Test
  void aViewOfAnImmutableListIsCopiedWithoutAStream() throws Throwable {
    Node node = new Node(1);
    List<Node> view = Collections.unmodifiableList(List.of(node, node));
    List<Node> copy = copier.copy(view);

    assertTrue(needsNoStream(view));
    assertSame(view.getClass(), copy.getClass());
    assertNotSame(node, copy.get(0));
    assertSame(copy.get(0), copy.get(1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void optionalsAndPlainRecordsAreCopiedWithOrWithoutAStream(boolean stream) throws Throwable {
    Node node = stream ? new Specimens.OwnFormat(1) : new Node(1);
    List<Object> value = List.of(new Holder(7, Optional.of(node)), node, OptionalInt.of(2));
    List<Object> copy = copier.copy(value);

    assertEquals(!stream, needsNoStream(value));
    assertNotSame(node, copy.get(1));
    assertEquals(
        List.of(new Holder(7, Optional.of(copy.get(1))), copy.get(1), OptionalInt.of(2)), copy);
  }

  @Test
  void aPlainRecordThatLeadsBackToItselfIsRefused() {
    List<Object> content = new ArrayList<>();
    Holder holder = new Holder(1, content);
    content.add(holder);

    assertThat(
        assertThrows(CacheException.class, () -> copier.copy(holder)).getMessage(),
        containsString("leads back to itself"));
  }

  static final class Entity implements Serializable {
    final String title = String.valueOf(1);

    @Override
    public boolean equals(Object other) {
      return other instanceof Entity that && title.equals(that.title);
    }

    @Override
    public int hashCode() {
      return title.hashCode();
    }
  }

  @Test
  void finalFieldsThatAFrameworkCanFillAreNotShared() {
    Entity entity = new Entity();

    assertNotSame(entity, copier.copy(entity));
  }

  static final class Item implements Serializable {
    Map<Item, Integer> cart;

    @Override
    public int hashCode() {
      return cart == null ? 0 : cart.hashCode();
    }

    @Override
    public boolean equals(Object other) {
      return this == other;
    }
  }

  @Test
  void theKeysOfALinkedMapAreNotHashedInTheSource() {
    Item item = new Item();
    Map<Item, Integer> cart = new LinkedHashMap<>(Map.of(item, 1));
    item.cart = cart;

    Map<Item, Integer> copy = copier.copy(cart);

    assertSame(copy, copy.keySet().iterator().next().cart);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLinkedMapWithMutableKeysKeepsItsKindOfOrder(boolean accessOrder) {
    Map<List<Integer>, Integer> map = new LinkedHashMap<>(16, 0.75f, accessOrder);
    map.put(new ArrayList<>(List.of(1)), 1);
    map.put(new ArrayList<>(List.of(2)), 2);

    Map<List<Integer>, Integer> copy = copier.copy(map);

    assertEquals(1, copy.get(List.of(1)));
    assertEquals(accessOrder ? 2 : 1, copy.values().iterator().next());
  }

  static final class Report implements Serializable {
    transient List<String> lines = List.of("a", "b");
    String text;

    private void writeObject(ObjectOutputStream out) throws IOException {
      text = String.join("", lines);
      out.defaultWriteObject();
    }
  }

  @Test
  void aWriteHookRunsOnTheOriginalAndNeverOnTheCachesCopy() {
    try (var provider = new HoldfastCachingProvider()) {
      Cache<Integer, List<Report>> cache =
          provider.getCacheManager().createCache("c", new MutableConfiguration<>());
      cache.put(1, List.of(new Report()));
      List<Report> read = cache.get(1);
      assertEquals("ab", read.get(0).text);

      read.get(0).lines = List.of("c");
      assertEquals("ab", cache.get(1).get(0).text);
      cache.put(1, read);
      assertEquals("c", cache.get(1).get(0).text);
    }
  }

  @Test
  @EnabledForJreRange(minVersion = 24)
  void finalFieldsOfEveryTypeAreSetByTheJdksRouteForSerialization() throws Throwable {
    Node source = new Specimens.Subclass(5);
    source.left = "left";
    List<Field> all = new ArrayList<>(ClassPlans.serialFields(Node.class));
    all.addAll(ClassPlans.serialFields(Specimens.Subclass.class));
    Fields fields = new Fields(all, /* finalMeansFinal= */ true);

    Object copy = Hooks.construct(Hooks.constructor(Specimens.Subclass.class));
    fields.copyPlain(copy, source);
    fields.setParts(copy, fields.parts(source));

    assertEquals(
        new Picture(new RoundTrip(source).read()).toString(), new Picture(copy).toString());
  }
}
