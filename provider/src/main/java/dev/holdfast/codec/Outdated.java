package dev.holdfast.codec;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What is stored was written for a class as it no longer is, and so counts as absent. */
public final class Outdated extends IOException {
  private static final long serialVersionUID = 1L;

  /** The class that has changed, or whatever else tells one such change from another. */
  final String subject;

  public Outdated(String subject, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.subject = subject;
  }

  public static Outdated mapping() {
    return new Outdated("mapping", "it was not written under Hibernate's present mapping", null);
  }
}
