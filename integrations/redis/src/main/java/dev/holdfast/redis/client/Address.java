package dev.holdfast.redis.client;

/** Where one server listens. */
record Address(String host, int port) {

  /** Reads {@code host:port} from a redirection, in which no host means the sender's own. */
  Address redirectedTo(String text) {
    int colon = text.lastIndexOf(':');
    return new Address(
        colon == 0 ? host : text.substring(0, colon), Integer.parseInt(text.substring(colon + 1)));
  }

  boolean isNumeric() {
    return host.contains(":") || host.matches("[\\d.]+");
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
