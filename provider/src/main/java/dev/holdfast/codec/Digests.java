package dev.holdfast.codec;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The one digest of the stored formats. */
public final class Digests {
  private Digests() {}

  public static byte[] sha256(byte[] bytes) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("Every JVM has SHA-256", e);
    }
  }
}
