package dev.holdfast.model;

import java.io.Serializable;

/** A mutable value, so that a copy which the cache failed to make shows. */
final class Value implements Serializable {
  private static final long serialVersionUID = 1L;

  String label;
  final int weight;

  /** False in a copy. */
  final transient boolean original;

  Value(String label, int weight, boolean original) {
    this.label = label;
    this.weight = weight;
    this.original = original;
  }

  Value copy() {
    return new Value(label, weight, false);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Value value && label.equals(value.label);
  }

  @Override
  public int hashCode() {
    return label.hashCode();
  }

  @Override
  public String toString() {
    return label;
  }
}
