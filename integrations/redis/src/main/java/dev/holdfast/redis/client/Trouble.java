package dev.holdfast.redis.client;

import dev.holdfast.redis.client.UnavailableException.Reason;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Why a command has no reply. It never has a cause, since Lettuce's exceptions may quote a URL or a
 * command.
 */
final class Trouble extends Exception {
  private static final long serialVersionUID = 1L;

  private static final Pattern MISTAKE =
      Pattern.compile(
          "WRONGPASS|NOAUTH|NOPERM|NOPROTO|WRONGTYPE|DENIED|unknown (sub)?command|can't run this command"
              + "|DB index|SELECT is not allowed|AUTH <password>");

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

  /** Whether a setting is wrong, here or on the server, so that no wait will help. */
  final boolean isMistake;

  private final String server;

  Trouble(Kind kind, Address server, String detail) {
    this(kind, server.toString(), detail, MISTAKE.matcher(detail).find());
  }

  private Trouble(Kind kind, String server, String detail, boolean isMistake) {
    super(kind.name(), null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    this.kind = kind;
    this.server = server;
    this.detail = detail;
    this.isMistake = isMistake;
  }

  static Trouble mistake(Address server, String detail) {
    return new Trouble(Kind.UNSENT, server.toString(), detail, /* isMistake= */ true);
  }

  /** Returns this as the reason why another command is not sent. */
  Trouble unsent() {
    return new Trouble(Kind.UNSENT, server, what(), isMistake);
  }

  /** Returns null if the server is in order, and has refused a command for good. */
  @Nullable Reason unavailability() {
    return switch (kind) {
      case UNSENT -> Reason.UNSENT;
      case UNANSWERED -> Reason.UNANSWERED;
      case REFUSED -> isMistake ? null : detail.contains("OOM ") ? Reason.FULL : Reason.REFUSED;
    };
  }

  /** Names the server and what went wrong, without credentials. */
  String describe(RedisUrl url) {
    return "Redis at " + server + " " + url.scrub(what());
  }

  private String what() {
    return kind == Kind.REFUSED ? "answered: " + detail : detail;
  }
}
