package dev.holdfast.copy;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Objects;

/** A class for each feature of serialization. */
@SuppressWarnings("UnusedVariable") // Serialization and Picture read the fields.
final class Specimens {
  private Specimens() {}

  /** Not serializable, so a copy gets what this constructor sets. */
  static class Base {
    int inherited = 7;
  }

  static class Node extends Base implements Serializable {
    final int id;
    Object left;
    Object right;
    transient Object scratch = "initial";

    Node(int id) {
      this.id = id;
      inherited = id;
    }
  }

  static final class Subclass extends Node {
    private final boolean aBoolean;
    private final byte aByte;
    private final char aChar;
    private final short aShort;
    private final long aLong;
    private final float aFloat;
    private final double aDouble;
    private final String text;
    private final int[] numbers;

    Subclass(int id) {
      super(id);
      aBoolean = id % 2 == 0;
      aByte = (byte) -id;
      aChar = (char) ('a' + id);
      aShort = (short) (id * 300);
      aLong = (long) id << 40;
      aFloat = id / 3f;
      aDouble = id / 7d;
      text = "n" + id;
      numbers = new int[] {id};
    }
  }

  /** Rebuilds a transient field, as Hibernate's query key does. */
  static final class Rebuilding extends Node {
    private final Object own;
    private transient int derived;

    Rebuilding(int id, Object own) {
      super(id);
      this.own = own;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      scratch = "own was " + (own == null ? "unset" : "set");
      in.defaultReadObject();
      derived = 31 * id + (own == null ? 0 : 1);
    }
  }

  static final class Resolving extends Node {
    Resolving(int id) {
      super(id);
    }

    private Object readResolve() {
      var resolved = new Node(id);
      resolved.left = right;
      resolved.right = left;
      return resolved;
    }
  }

  static final class Replacing extends Node {
    Replacing(int id) {
      super(id);
    }

    private Object writeReplace() {
      var standIn = new Resolving(id);
      standIn.left = left;
      return standIn;
    }
  }

  static final class OwnFormat extends Node {
    OwnFormat(int id) {
      super(id);
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
      out.writeObject(left);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      scratch = in.readObject();
    }
  }

  static final class ReadsFields extends Node {
    private int number = 1;

    ReadsFields(int id) {
      super(id);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      number = in.readFields().get("number", 0) + 1;
    }
  }

  static final class ListedFields extends Node {
    private static final ObjectStreamField[] serialPersistentFields = {
      new ObjectStreamField("kept", int.class)
    };
    private int kept = 1;
    private int dropped = 2;

    ListedFields(int id) {
      super(id);
    }
  }

  public static final class External implements Externalizable {
    Object content;
    String dropped;

    public External() {}

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeObject(content);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
      content = in.readObject();
    }
  }

  /** Its components are declared in another order than serialization writes them. */
  record Pair(Object second, int number, Object first) implements Serializable {}

  static final class Value implements Serializable {
    private final Object content;

    Value(Object content) {
      this.content = content;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Value that && Objects.equals(content, that.content);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(content);
    }
  }

  static final class Singleton implements Serializable {
    static final Singleton INSTANCE = new Singleton();

    private Object readResolve() {
      return INSTANCE;
    }
  }

  enum Colour {
    RED,
    GREEN {}
  }

  static final class ById implements Comparator<Node>, Serializable {
    int sign;

    ById(int sign) {
      this.sign = sign;
    }

    @Override
    public int compare(Node a, Node b) {
      return sign * Integer.compare(a.id, b.id);
    }
  }
}
