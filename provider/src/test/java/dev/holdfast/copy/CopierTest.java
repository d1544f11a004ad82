package dev.holdfast.copy;

import static dev.holdfast.copy.CopierPropertyTest.needsNoStream;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.instanceOf;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.holdfast.copy.Specimens.Node;
import dev.holdfast.copy.Specimens.Pair;
import dev.holdfast.copy.Specimens.Value;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CopierTest {
  private final Copier copier = new Copier("books");

  record Point(int x, String label) implements Serializable {}

  static final class Plain {}

  record Defensive(List<Node> nodes) implements Serializable {
    Defensive {
      nodes = List.copyOf(nodes);
    }

    @Override
    public List<Node> nodes() {
      return List.of();
    }
  }

  static final class Identity implements Serializable {
    final int id = 1;
  }

  static final class MutableDecimal extends BigDecimal {
    int state;

    MutableDecimal() {
      super(1);
    }
  }

  static Stream<Object> immutables() {
    return Stream.of(
        "text",
        1_000L,
        1.5f,
        Specimens.Colour.GREEN,
        String.class,
        new BigDecimal("1.5"),
        Instant.EPOCH,
        new UUID(1, 2),
        new Point(1, "a"),
        new Value(1_000L),
        new Value(null),
        new Pair(new Value("a"), 1, List.of(1, 2, 3)),
        Map.of("a", Set.of(1)),
        List.of(1, 2, 3, 4, 5, 6, 7, 8, 9, 10),
        Collections.emptyMap());
  }

  @ParameterizedTest
  @MethodSource("immutables")
  void whatIsImmutableAllTheWayDownIsShared(Object value) {
    assertSame(value, copier.copy(value));
  }

  @SuppressWarnings("UnnecessaryStringBuilder") // Its being mutable is the point.
  static Stream<Object> mutables() {
    return Stream.of(
        new Node(1),
        new Identity(),
        new MutableDecimal(),
        new Value(new int[1]),
        new Pair("a", 1, new Value(new Node(1))),
        List.of(new ArrayList<>()),
        Map.of("a", new StringBuilder()),
        Arrays.asList("a"),
        Collections.unmodifiableList(new ArrayList<>()));
  }

  @ParameterizedTest
  @MethodSource("mutables")
  void anythingElseIsCopied(Object value) {
    Object copy = copier.copy(value);
    assertNotSame(value, copy);
    assertSame(value.getClass(), copy.getClass());
  }

  @Test
  void heavilySharedImmutableGraphIsCheckedInLinearTime() {
    Object graph = "leaf";
    for (int i = 0; i < 200; i++) {
      graph = new Pair(graph, i, graph);
    }
    assertTrue(graph == copier.copy(graph));
  }

  static Stream<UnaryOperator<Object>> links() {
    return Stream.of(
        next -> holding(new Node(1), next),
        next -> holding(new Specimens.Resolving(1), next),
        next -> holding(new Specimens.Replacing(1), next),
        next -> new Pair(null, 1, next),
        next -> new Object[] {next},
        next -> List.of(next, 1),
        next -> new HashMap<>(Map.of("next", next)));
  }

  @ParameterizedTest
  @MethodSource("links")
  void veryLongChainIsCopied(UnaryOperator<Object> link) {
    var end = new int[] {42};
    Object chain = end;
    for (int i = 0; i < 50_000; i++) {
      chain = link.apply(chain);
    }

    Object copy = copier.copy(chain);

    int length = 0;
    for (; !(copy instanceof int[]); length++) {
      copy = follow(copy);
    }
    assertEquals(50_000, length);
    assertNotSame(end, copy);
    assertEquals(42, ((int[]) copy)[0]);
  }

  private static Node holding(Node node, Object next) {
    node.left = next;
    return node;
  }

  private static Object follow(Object link) {
    if (link instanceof Node node) {
      return node.left == null ? node.right : node.left;
    } else if (link instanceof Pair pair) {
      return pair.first();
    } else if (link instanceof Object[] array) {
      return array[0];
    }
    return link instanceof List<?> list ? list.get(0) : ((Map<?, ?>) link).get("next");
  }

  @Test
  void chainTooLongForSerializationIsRefusedWithTheWayOut() {
    Object chain = new Specimens.OwnFormat(0);
    for (int i = 0; i < 100_000; i++) {
      chain = holding(new Node(i), chain);
    }
    assertThat(refusal(chain).getMessage(), containsString("nested too deeply"));
  }

  @Test
  void hookThatOnlyRebuildsFieldsNeedsNoStream() throws Throwable {
    assertTrue(
        needsNoStream(new Specimens.Rebuilding(1, new Object[] {new Specimens.Resolving(2)})));
    assertFalse(needsNoStream(new Specimens.ReadsFields(1)));
  }

  @Test
  void recordIsRebuiltFromItsFieldsByItsConstructor() {
    var node = new Node(5);
    Defensive copy = copier.copy(new Defensive(List.of(node)));
    assertEquals(5, copy.nodes.get(0).id);
    assertNotSame(node, copy.nodes.get(0));
  }

  static final class Member implements Serializable {
    final String name;
    final Set<Member> friends = new HashSet<>();

    Member(String name) {
      this.name = name;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Member that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  @Test
  void setInCycleFindsItsElements() {
    var ann = new Member("ann");
    var bob = new Member("bob");
    ann.friends.add(bob);
    bob.friends.add(ann);

    Member copy = copier.copy(ann);

    assertTrue(copy.friends.iterator().next().friends.contains(copy));
  }

  @Test
  void twoViewsOfOneArrayStillShareIt() {
    String[] array = {"a"};
    List<List<String>> copy = copier.copy(List.of(Arrays.asList(array), Arrays.asList(array)));
    copy.get(0).set(0, "b");
    assertEquals(List.of("b"), copy.get(1));
    assertEquals("a", array[0]);
  }

  @Test
  void linkedMapKeepsItsAccessOrder() {
    var recent = new LinkedHashMap<String, Integer>(4, 0.75f, true);
    recent.put("a", 1);
    recent.put("b", 2);
    Map<String, Integer> copy = copier.copy(recent);
    assertEquals(1, copy.get("a"));
    assertEquals(List.of("b", "a"), List.copyOf(copy.keySet()));
  }

  @Test
  void lambdasAndProxiesAreCopied() {
    var byLength =
        new TreeSet<String>((Comparator<String> & Serializable) (a, b) -> a.length() - b.length());
    byLength.addAll(List.of("ccc", "z"));
    assertEquals("z", copier.copy(byLength).ceiling("a"));

    InvocationHandler handler =
        (InvocationHandler & Serializable) (proxy, method, args) -> "answer";
    var proxy =
        (Supplier<?>)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Supplier.class}, handler);
    assertEquals("answer", copier.copy(proxy).get());
  }

  static Stream<Object> holdersOfPlain() {
    var plain = new Plain();
    return Stream.of(
        plain,
        List.of(plain),
        holding(new Node(1), plain),
        holding(new Specimens.OwnFormat(1), plain),
        new Specimens.Rebuilding(1, plain));
  }

  @ParameterizedTest
  @MethodSource("holdersOfPlain")
  void refusalNamesTheCacheTheClassesAndTheWayOut(Object value) {
    assertThat(
        refusal(value).getMessage(),
        allOf(
            containsString("Cache \"books\""),
            containsString(value.getClass().getName()),
            containsString(Plain.class.getName() + " is not Serializable"),
            containsString("store-by-value=false")));
  }

  @Test
  void whatSerializationRefusesIsRefused() {
    class NoDefaultConstructor {
      NoDefaultConstructor() {}
    }
    class Child extends NoDefaultConstructor implements Serializable {}

    assertThat(refusal(Optional.of(new Object())).getMessage(), containsString("java.lang.Object"));
    assertThat(refusal(new Child()).getMessage(), containsString("Child"));
  }

  static final class Validating implements Serializable {
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      throw new InvalidObjectException("bad state");
    }
  }

  static final class Vanishing implements Serializable {
    private Object readResolve() {
      return null;
    }
  }

  static final class Forgiving implements Serializable {
    transient boolean validated;

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      try {
        in.registerValidation(() -> validated = true, 0);
      } catch (RuntimeException e) {
        validated = false;
      }
    }
  }

  @Test
  void exceptionFromHookIsTheCause() {
    assertThat(refusal(new Validating()).getCause(), instanceOf(InvalidObjectException.class));
  }

  @Test
  void valueThatResolvesToNullIsRefused() {
    assertThat(refusal(new Vanishing()).getMessage(), containsString("gave null"));
  }

  @Test
  void hookThatSwallowsExceptionsStillGetsRealStream() {
    assertTrue(copier.copy(new Forgiving()).validated);
  }

  private CacheException refusal(Object value) {
    return assertThrows(CacheException.class, () -> copier.copy(value));
  }
}
