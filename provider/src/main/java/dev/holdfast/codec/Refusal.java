package dev.holdfast.codec;

import dev.holdfast.runtime.Log;
import java.io.IOException;

/** A failure to encode or decode whose message already gives the cause and the way out. */
public final class Refusal extends IOException {
  private static final long serialVersionUID = 1L;

  public Refusal(String message) {
    super(message);
  }

  /** Returns what to tell the user of any failure to encode or decode. */
  public static String describe(String cacheName, String what, Throwable cause) {
    return Log.about(
        cacheName, what + ": " + (cause instanceof Refusal ? cause.getMessage() : cause));
  }
}
