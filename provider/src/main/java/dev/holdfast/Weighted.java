package dev.holdfast;

/** A value that knows its weight. It outranks {@link EntryOptions} and the {@link Weigher}. */
public interface Weighted {

  /** Returns the weight, 0 or more. It is read once, when the value is stored. */
  long weight();
}
