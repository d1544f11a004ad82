package dev.holdfast.copy;

import dev.holdfast.copy.Specimens.ById;
import dev.holdfast.copy.Specimens.Colour;
import dev.holdfast.copy.Specimens.Node;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Makes a random object graph. Each new object refers to earlier ones; mutable ones are filled in
 * last, from all of them, which makes cycles.
 */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder"}) // Users cache those.
public final class Graphs {
  private final SplittableRandom random;
  private final boolean cycles;
  private final boolean ownFormats;
  private final List<Object> made = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private final List<Runnable> fillers = new ArrayList<>();

  private Graphs(long seed) {
    random = new SplittableRandom(seed);
    cycles = random.nextBoolean();
    ownFormats = random.nextInt(4) == 0;
  }

  public static Object generate(long seed, int size) {
    var graph = new Graphs(seed);
    graph.made.add(graph.node(new Node(0)));
    for (int i = 0; i < size; i++) {
      graph.made.add(graph.next());
    }
    graph.fillers.forEach(Runnable::run);
    return graph.random.nextBoolean() ? graph.made.get(size) : new ArrayList<>(graph.made);
  }

  private Object next() {
    int id = made.size();
    return switch (random.nextInt(ownFormats ? 12 : 11)) {
      case 0 -> leaf(id);
      case 1, 2 -> node(random.nextBoolean() ? new Node(id) : new Specimens.Subclass(id));
      case 3 ->
          node(
              oneOf(
                  new Specimens.Rebuilding(id, any()),
                  new Specimens.Resolving(id),
                  new Specimens.Replacing(id)));
      case 4 -> oneOf(new Specimens.Pair(any(), id, any()), new Specimens.Value(any()));
      case 5 -> array(random.nextBoolean() ? new Object[random.nextInt(4)] : new Node[2]);
      case 6 ->
          filled(
              oneOf(
                  new ArrayList<>(),
                  new ArrayList<>(),
                  new LinkedList<>(),
                  new ArrayDeque<>(),
                  new CopyOnWriteArrayList<>()),
              this::any);
      case 7 -> hashed();
      case 8 -> sorted();
      case 9 -> immutable();
      case 10 -> view();
      default -> withOwnFormat(id);
    };
  }

  private Object leaf(int id) {
    return oneOf(
        "text" + id,
        (long) id,
        'c',
        -0.0,
        Colour.GREEN,
        int.class,
        Node[].class,
        Specimens.Singleton.INSTANCE,
        new BigDecimal("1.50"),
        new UUID(id, id),
        ZonedDateTime.parse("2020-01-01T00:00+01:00[Europe/Paris]"),
        new Date(id),
        new java.sql.Date(id),
        Timestamp.valueOf("2020-01-01 00:00:00.123456789"),
        new boolean[] {true},
        new byte[] {1},
        new char[] {'a'},
        new short[] {2},
        new long[] {3},
        new float[] {4},
        new double[] {5},
        new int[][] {{id}},
        EnumSet.of(Colour.RED),
        BitSet.valueOf(new long[] {id}),
        new StringBuilder("b"),
        new AtomicBoolean(true),
        new AtomicInteger(id),
        new AtomicLong(id),
        Collections.emptyList());
  }

  private Object hashed() {
    return switch (random.nextInt(3)) {
      case 0 -> filled(oneOf(new HashSet<>(), new LinkedHashSet<>()), this::key);
      case 1 -> mapped(new EnumMap<>(Colour.class), () -> oneOf(Colour.values()));
      default ->
          mapped(
              oneOf(
                  new HashMap<>(),
                  new LinkedHashMap<>(),
                  new LinkedHashMap<>(4, 0.75f, true),
                  new ConcurrentHashMap<>()),
              this::key);
    };
  }

  private Object sorted() {
    return switch (random.nextInt(4)) {
      case 0 -> filled(new TreeSet<>(new ById(-1)), this::anyNode);
      case 1 -> mapped(new TreeMap<>(new ById(1)), this::anyNode);
      case 2 -> filled(new TreeSet<>(String.CASE_INSENSITIVE_ORDER), () -> oneOf("a", "B", "c"));
      default ->
          mapped(
              random.nextBoolean() ? new TreeMap<>() : new TreeMap<>(Collections.reverseOrder()),
              () -> random.nextInt(9));
    };
  }

  /**
   * Each set and map has one entry that leads anywhere. Their order varies from run to run, and in
   * a cycle through a record or {@code readResolve} so would what serialization gives.
   */
  private Object immutable() {
    return oneOf(
        List.of(any()),
        List.of(any(), any(), any()),
        Stream.of(any(), any()).toList(),
        Stream.of(any(), null).toList(),
        Set.of(anyNode(), "a"),
        Set.of(anyNode(), "a", "b"),
        Map.of(key(), any()),
        Map.of("a", "b", anyNode(), any()),
        Collections.singletonList(any()),
        Collections.singleton(key()),
        Collections.singletonMap(key(), any()));
  }

  private Object view() {
    Object backing = any();
    if (backing instanceof Object[] array) {
      return Arrays.asList(array);
    } else if (backing instanceof List<?> list) {
      return oneOf(Collections.unmodifiableList(list), Collections.unmodifiableCollection(list));
    } else if (backing instanceof Set<?> set) {
      return Collections.unmodifiableSet(set);
    } else if (backing instanceof Map<?, ?> map) {
      return Collections.unmodifiableMap(map);
    }
    return Arrays.asList(backing, any());
  }

  private Object withOwnFormat(int id) {
    if (random.nextInt(4) > 0) {
      return node(
          oneOf(
              new Specimens.OwnFormat(id),
              new Specimens.ReadsFields(id),
              new Specimens.ListedFields(id)));
    }
    var external = new Specimens.External();
    external.dropped = "dropped";
    fill(() -> external.content = any());
    return external;
  }

  private Node node(Node node) {
    fill(
        () -> {
          node.left = random.nextInt(4) == 0 ? null : any();
          node.right = random.nextBoolean() ? null : any();
          node.scratch = any();
        });
    nodes.add(node);
    return node;
  }

  private Object array(Object[] array) {
    fill(() -> Arrays.setAll(array, i -> array instanceof Node[] ? anyNode() : any()));
    return array;
  }

  private <E> Object filled(Collection<E> collection, Supplier<E> element) {
    fill(() -> Stream.generate(element).limit(random.nextInt(4)).forEach(collection::add));
    return collection;
  }

  private <K> Object mapped(Map<K, Object> map, Supplier<K> key) {
    fill(() -> Stream.generate(key).limit(random.nextInt(4)).forEach(each -> map.put(each, any())));
    return map;
  }

  private void fill(Runnable filler) {
    if (cycles && random.nextBoolean()) {
      fillers.add(filler);
    } else if (!made.isEmpty()) {
      filler.run();
    }
  }

  private Object key() {
    return random.nextBoolean() ? anyNode() : "key" + random.nextInt(9);
  }

  private Node anyNode() {
    return nodes.get(random.nextInt(nodes.size()));
  }

  private Object any() {
    return made.get(random.nextInt(made.size()));
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  public static Object roundTrip(Object value) throws IOException, ClassNotFoundException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    }
    return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }
}
