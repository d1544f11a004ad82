package dev.holdfast.redis.released;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.holdfast.redis.testing.Server;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A file that {@link Recorder} made. As in {@link Server}, bytes are ISO-8859-1 strings. */
final class Recording {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(\\p{XDigit}{2})");

  private final Map<String, List<List<String>>> scenes = new LinkedHashMap<>();

  Recording(String resource) {
    List<List<String>> scene = new ArrayList<>();
    for (String line : read(resource).lines().toList()) {
      if (line.startsWith("[")) {
        scene = new ArrayList<>();
        scenes.put(line.substring(1, line.length() - 1), scene);
      } else if (!line.isEmpty() && !line.startsWith("#")) {
        scene.add(Stream.of(line.split(" ")).map(Recording::unescape).toList());
      }
    }
  }

  private static String read(String resource) {
    try (InputStream in = Recording.class.getResourceAsStream(resource)) {
      return new String(in.readAllBytes(), US_ASCII);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String escape(String bytes) {
    return bytes
        .chars()
        .mapToObj(
            c -> c > ' ' && c < 127 && c != '\\' ? Character.toString(c) : "\\%02x".formatted(c))
        .collect(Collectors.joining());
  }

  private static String unescape(String word) {
    return ESCAPE
        .matcher(word)
        .replaceAll(
            hex ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(hex.group(1), 16))));
  }

  static long now(Server server) {
    List<?> time = (List<?>) server.run("TIME");
    return Long.parseLong((String) time.get(0)) * 1000
        + Long.parseLong((String) time.get(1)) / 1000;
  }

  /** Returns the server's time when the scene was recorded. */
  long timeOf(String scene) {
    return Long.parseLong(scenes.get(scene).get(0).get(1));
  }

  /**
   * Runs the scene's commands. The times in the due set and in a turn move on by the recording's
   * age, as times to live do; no other byte changes.
   */
  void play(String scene, Server server) {
    long age = now(server) - timeOf(scene);
    for (List<String> recorded : scenes.get(scene).stream().skip(1).toList()) {
      List<String> command = new ArrayList<>(recorded);
      if (command.get(0).equals("ZADD")) {
        command.set(2, Long.toString(Long.parseLong(command.get(2)) + age));
      } else if (command.get(0).equals("SET") && command.get(1).contains(":t:{")) {
        String[] turn = command.get(2).split(" ", 2);
        command.set(2, turn[0] + " " + (Long.parseLong(turn[1]) + age));
      }
      server.run(command.toArray());
    }
  }
}
