package dev.holdfast.redis.client;

/** Hears what servers say unasked. It is called on shared threads, so it must not block. */
public interface Observer {

  /** A key that was read with {@link Request#tracked} has changed. */
  void invalidated(Name key);

  /** Any key may have changed: a database was flushed, or a server was out of touch. */
  void invalidatedAll();

  /** A message has come on a channel that was subscribed to. */
  void message(byte[] message);

  /** A heartbeat has been sent, or a server has come back. */
  void beat();
}
