package dev.holdfast.redis.client;

/**
 * Why a command has no reply. It never has a cause, since Lettuce's exceptions may quote a URL or a
 * command.
 */
final class Trouble extends Exception {
  private static final long serialVersionUID = 1L;

  enum Kind {
    /** The command was not sent, so it is safe to send again. */
    UNSENT,
    /** The server answered with an error. */
    REFUSED,
    /** The command may or may not have run. */
    UNANSWERED
  }

  final Kind kind;

  /** For a refusal, the server's own words. */
  final String detail;

  private final String server;

  Trouble(Kind kind, Address server, String detail) {
    super(kind.name(), null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    this.kind = kind;
    this.server = server.toString();
    this.detail = detail;
  }

  /** Names the server and what went wrong, without credentials. */
  String describe(RedisUrl url) {
    return "Redis at " + server + " " + url.scrub(what());
  }

  /** Returns what the server did, as the rest of a sentence about it. */
  String what() {
    return kind == Kind.REFUSED ? "answered: " + detail : detail;
  }
}
