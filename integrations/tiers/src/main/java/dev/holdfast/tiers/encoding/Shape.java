package dev.holdfast.tiers.encoding;

import java.io.IOException;

/** How the instances of one class are written and read. */
interface Shape {
  /** Returns whether an instance can change or holds others, so that it matters if it is shared. */
  boolean hasIdentity();

  /** Writes what tells the shape, and then the object. */
  void write(Object object, Output out) throws IOException;

  /** Reads the object, after {@link Shapes#read} has told the shape. */
  Object read(Input in) throws IOException;
}
