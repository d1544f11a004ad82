package dev.holdfast.redis.testing;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;

/** A self-signed certificate and its key, as PEM files. */
public record Certificates(Path cert, Path key) {

  /** Takes the name that it is for, such as {@code dns:localhost}. */
  public static Certificates selfSigned(Path folder, String name) throws Exception {
    Path store = folder.resolve("store.p12");
    String password = "only-for-this-test";
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
    Collections.addAll(
        command, "-genkeypair -keyalg EC -alias redis -dname CN=redis -ext".split(" "));
    Collections.addAll(
        command, "san=" + name, "-storepass", password, "-keystore", store.toString());
    assertThat(new ProcessBuilder(command).start().waitFor(), is(0));
    KeyStore keys = KeyStore.getInstance(store.toFile(), password.toCharArray());
    return new Certificates(
        pem(folder.resolve("cert.pem"), "CERTIFICATE", keys.getCertificate("redis").getEncoded()),
        pem(
            folder.resolve("key.pem"),
            "PRIVATE KEY",
            keys.getKey("redis", password.toCharArray()).getEncoded()));
  }

  private static Path pem(Path file, String label, byte[] content) throws IOException {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content);
    return Files.writeString(
        file, "-----BEGIN %s-----\n%s\n-----END %s-----\n".formatted(label, body, label));
  }

  /** Returns the lines of redis.conf for a TLS port. */
  public String onPort(int port) {
    return "tls-port %d\ntls-cert-file %s\ntls-key-file %s\ntls-ca-cert-file %s"
        .formatted(port, cert, key, cert);
  }
}
