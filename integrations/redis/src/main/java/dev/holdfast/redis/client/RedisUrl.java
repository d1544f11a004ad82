package dev.holdfast.redis.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.URL;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@code redis} setting: {@code redis[s][-sentinel]://[[user]:password@]host[:port][,...]
 * [/database][?option=value&...][#master]}.
 *
 * <p>In a malformed URL any part may be a piece of the password, so no error quotes any of it.
 */
public final class RedisUrl {
  private static final Pattern URL =
      Pattern.compile(
          "redis(?<tls>s)?(?<sentinel>-sentinel)?://(?:(?<login>[^/?#]*)@)?(?<hosts>[^/?#@]+)"
              + "(?:/(?<database>\\d{0,9}))?(?:\\?(?<options>[^#]*))?(?:#(?<master>[^#@]+))?",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern HOST =
      Pattern.compile("(?:\\[([\\p{XDigit}:.]+)]|([\\w.-]+))(?::(\\d{1,5}))?");
  private static final Pattern DURATION = Pattern.compile("([1-9]\\d{0,5})(ms|s|m)");
  private static final List<String> OPTIONS =
      List.of(
          "prefix",
          "timeout",
          "heartbeat",
          "near-max-age",
          "lock-time",
          "ca",
          "cert",
          "key",
          "sentinel-user",
          "sentinel-password");
  private static final String ESCAPES =
      "; in a password write / ? # & and % as %2F %3F %23 %26 and %25";
  private static final int REDIS_PORT = 6379;
  private static final int SENTINEL_PORT = 26379;
  private static final int MAX_PORT = 65535;

  /** A user, or none for the default one, and a password. */
  record Login(@Nullable String user, String password) {
    String userOrDefault() {
      return user == null || user.isEmpty() ? "default" : user;
    }

    @Override
    public String toString() {
      return "***";
    }
  }

  final boolean tls;
  final List<Address> hosts;
  final int database;
  final @Nullable Login login;
  final @Nullable Login sentinelLogin;

  /** Null unless the hosts are Sentinels. */
  final @Nullable String master;

  final @Nullable File ca;
  final @Nullable File cert;
  final @Nullable File key;
  final Duration timeout;
  public final Duration heartbeat;
  public final Duration nearMaxAge;
  public final Duration lockTime;
  public final String prefix;

  /** Parses a URL, or throws an {@link IllegalArgumentException} that says how to mend it. */
  public RedisUrl(String text) {
    Matcher url = URL.matcher(text);
    require(
        url.matches(),
        "write it as redis://user:password@host:port/database?option=value" + ESCAPES);
    boolean sentinel = url.group("sentinel") != null;
    tls = url.group("tls") != null;
    hosts = hosts(url.group("hosts"), sentinel ? SENTINEL_PORT : REDIS_PORT);
    String number = url.group("database");
    database = number == null || number.isEmpty() ? 0 : Integer.parseInt(number);
    login = login(url.group("login"));
    master = url.group("master") == null ? null : unescape(url.group("master"));
    require(
        sentinel == (master != null),
        "redis-sentinel:// needs #name-of-the-master at its end, and redis:// takes no #"
            + ESCAPES);

    Map<String, String> options = options(url.group("options"));
    prefix = options.getOrDefault("prefix", "holdfast");
    require(prefix.matches("[\\w.-]+"), "make its prefix of letters, digits, . _ and -");
    timeout = duration(options, "timeout", "2s");
    heartbeat = duration(options, "heartbeat", "1s");
    nearMaxAge = duration(options, "near-max-age", "30s");
    lockTime = duration(options, "lock-time", "10s");
    ca = file(options, "ca");
    cert = file(options, "cert");
    key = file(options, "key");
    require((cert == null) == (key == null), "give cert and key together");
    require(tls || (ca == null && cert == null), "ca, cert and key need TLS; begin it with rediss");
    String password = options.get("sentinel-password");
    sentinelLogin = password == null ? null : new Login(options.get("sentinel-user"), password);
  }

  private static List<Address> hosts(String text, int defaultPort) {
    List<Address> hosts = new ArrayList<>();
    for (String each : text.split(",", -1)) {
      Matcher host = HOST.matcher(each.strip());
      require(host.matches(), "write each server as host:port, with commas between" + ESCAPES);
      int port = host.group(3) == null ? defaultPort : Integer.parseInt(host.group(3));
      require(port > 0 && port <= MAX_PORT, "give a port from 1 to 65535");
      hosts.add(new Address(host.group(1) != null ? host.group(1) : host.group(2), port));
    }
    return List.copyOf(hosts);
  }

  private static @Nullable Login login(@Nullable String text) {
    if (text == null || text.isEmpty()) {
      return null;
    }
    int colon = text.indexOf(':');
    return new Login(
        colon > 0 ? unescape(text.substring(0, colon)) : null, unescape(text.substring(colon + 1)));
  }

  private static Map<String, String> options(@Nullable String text) {
    Map<String, String> options = new HashMap<>();
    for (String option : text == null || text.isEmpty() ? new String[0] : text.split("&", -1)) {
      int equals = option.indexOf('=');
      String name = option.substring(0, Math.max(0, equals)).toLowerCase(Locale.ROOT);
      require(
          OPTIONS.contains(name),
          "write each option as name=value, with a name out of " + String.join(", ", OPTIONS));
      require(
          options.put(name, unescape(option.substring(equals + 1))) == null,
          "give " + name + " once");
    }
    return options;
  }

  private static Duration duration(Map<String, String> options, String name, String fallback) {
    Matcher duration =
        DURATION.matcher(options.getOrDefault(name, fallback).toLowerCase(Locale.ROOT));
    require(duration.matches(), "give " + name + " a number and a unit, such as 500ms, 2s or 1m");
    long amount = Long.parseLong(duration.group(1));
    return switch (duration.group(2)) {
      case "ms" -> Duration.ofMillis(amount);
      case "s" -> Duration.ofSeconds(amount);
      default -> Duration.ofMinutes(amount);
    };
  }

  private static @Nullable File file(Map<String, String> options, String name) {
    String path = options.get(name);
    require(
        path == null || new File(path).isFile(),
        "give " + name + " the path of a PEM file that exists");
    return path == null ? null : new File(path);
  }

  private static String unescape(String text) {
    require(!Pattern.compile("%(?!\\p{XDigit}{2})").matcher(text).find(), "write % as %25");
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  private static void require(boolean condition, String fix) {
    if (!condition) {
      throw new IllegalArgumentException("its redis URL is not valid; " + fix);
    }
  }

  public boolean hasLogin() {
    return login != null;
  }

  /** Takes the credentials out of what a server said, which may quote the command it was sent. */
  String scrub(String message) {
    int quoted = message.indexOf(", with args beginning");
    String clean = quoted < 0 ? message : message.substring(0, quoted);
    for (Login each : new Login[] {login, sentinelLogin}) {
      if (each != null && !each.password().isEmpty()) {
        clean = clean.replace(each.password(), "***");
      }
      if (each != null && each.user() != null) {
        clean = clean.replace(each.user(), "***");
      }
    }
    return clean;
  }
}
