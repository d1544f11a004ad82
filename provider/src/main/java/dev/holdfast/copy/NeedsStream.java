package dev.holdfast.copy;

/** Ends a {@link Walk} that cannot match serialization, so that a {@link RoundTrip} takes over. */
final class NeedsStream extends RuntimeException {
  private static final long serialVersionUID = 1L;

  NeedsStream() {
    super("Holdfast will copy this value again, with a real object stream", null, false, false);
  }
}
