package dev.holdfast.redis.format;

import java.io.IOException;

/** A failure to encode or decode whose message already gives the cause and the way out. */
final class Refusal extends IOException {
  private static final long serialVersionUID = 1L;

  Refusal(String message) {
    super(message);
  }
}
