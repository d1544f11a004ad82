package dev.holdfast.redis.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * A Lua script. Its first argument is always the {@linkplain Link#id id} of the server it runs on.
 */
public final class Script {
  final String source;
  final String sha;

  /** Reads the resource that lies beside the class. */
  public Script(Class<?> beside, String resource) {
    try (InputStream in = requireNonNull(beside.getResourceAsStream(resource), resource)) {
      byte[] bytes = in.readAllBytes();
      this.source = new String(bytes, UTF_8);
      this.sha = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(bytes));
    } catch (IOException | NoSuchAlgorithmException e) {
      throw new IllegalStateException("Cannot load " + resource, e);
    }
  }
}
