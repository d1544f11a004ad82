package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.LOADER;
import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.EvictionPolicy;
import dev.holdfast.HoldfastConfiguration;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsFileTest {
  private static final String MARK = "\ufeff";
  private static final String NAME = "b\u00fccher\u20ac";
  private static final String TEXT =
      "holdfast.cache." + NAME + ".max-size=10_000\n# caf\u00e9\nholdfast.default.policy=lru\n";

  private final Logger logger = Logger.getLogger(SettingsFile.class.getName());
  private final List<String> warnings = new ArrayList<>();
  @TempDir Path folder;

  @BeforeEach
  void captureWarnings() {
    logger.setFilter(
        record -> {
          warnings.add(record.getMessage());
          return false;
        });
  }

  @AfterEach
  void releaseLogger() {
    logger.setFilter(null);
  }

  static Stream<Arguments> formsOfOneFile() {
    return Stream.of(
        arguments("UTF-8", TEXT),
        arguments("UTF-8", MARK + TEXT),
        arguments("UTF-16LE", MARK + TEXT),
        arguments("UTF-16BE", MARK + TEXT),
        arguments("UTF-16LE", TEXT),
        arguments("UTF-16BE", TEXT),
        arguments("UTF-16LE", MARK + TEXT.replace("\n", "\r\n")),
        arguments("windows-1252", TEXT),
        arguments("US-ASCII", TEXT.replace(NAME, "b\\u00fccher\\u20ac")),
        arguments("UTF-8", TEXT.replace("\n", "\r\n")),
        arguments("UTF-8", TEXT.replace("\n", "\r")),
        arguments("UTF-8", TEXT.strip()),
        arguments("UTF-8", TEXT.replace("\n", " \t\n\n  ")),
        arguments("UTF-8", TEXT.replace("=", "\u00a0=\u00a0").replace("\n", "\u200b\n")),
        arguments("UTF-8", TEXT.replace("=", ": ")),
        arguments("UTF-8", TEXT.replace("=", "=\\ \n    ")),
        arguments("UTF-8", "! C:\\users\\\n" + TEXT),
        arguments("UTF-8", MARK + TEXT + MARK + TEXT),
        arguments(
            "UTF-8", TEXT.replace("holdfast.default.policy=lru", "HOLDFAST.Default.Policy=LRU")));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("formsOfOneFile")
  void aFileWorksAsPeopleSaveIt(String charset, String text) throws IOException {
    Settings settings = load(text.getBytes(Charset.forName(charset)));

    assertThat(settings.cacheNames(), contains(NAME));
    assertEquals(
        new HoldfastConfiguration<>().setMaxSize(10_000).setPolicy(EvictionPolicy.LRU),
        bare(settings, NAME));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", MARK})
  void aStrayByteInACommentGarblesNoName(String mark) throws IOException {
    byte[] bytes = (mark + "# ?\n" + TEXT).getBytes(UTF_8);
    bytes[mark.getBytes(UTF_8).length + 2] = (byte) 0xE9;

    assertThat(load(bytes).cacheNames(), contains(NAME));
    assertThat(warnings, empty());
  }

  @Test
  void aGuessedCodePageIsLoggedWithTheLineAsRead() throws IOException {
    load(TEXT.getBytes(Charset.forName("windows-1252")));

    assertThat(warnings, contains(stringContainsInOrder("line 1", "Windows-1252", NAME, "UTF-8")));
  }

  @Test
  void anEmptyFileSetsNothing() throws IOException {
    assertEquals(new HoldfastConfiguration<>(), bare(load(new byte[0]), "a"));
  }

  @Test
  void anEscapedNameMayHoldSeparators() throws IOException {
    assertThat(load("holdfast.cache.a\\ b\\:c.max-size=1").cacheNames(), contains("a b:c"));
    assertRefused(() -> load("holdfast.cache.a b.max-size=1"), "line 1", "backslash");
    assertRefused(() -> load("holdfast.cache.a:b.max-size=1"), "line 1", "backslash");
  }

  @Test
  void aFaultNamesTheFileAndTheLine() {
    assertRefused(
        () ->
            load(
                "# a\r\nholdfast.default.policy=\\\r\n lru\r\n\r\nholdfast.default.refresh-after=10"),
        "refresh-after",
        "test.properties, line 5",
        "give a unit");
    assertRefused(() -> load("\nholdfast.default.loader=\\users"), "line 2", "hexadecimal");
  }

  @Test
  void aKeyOutsideHoldfastIsAMistakeInAFile() {
    assertRefused(
        () -> load("holdfst.default.max-size=1"), "line 1", "\"holdfast.default.max-size\"?");
    assertRefused(() -> load("max-size=1"), "line 1", "\"holdfast.default.max-size\"?");
    assertRefused(() -> load("server.port=80"), "server.port", "line 1", "keys are holdfast.");
  }

  @Test
  void twoValuesForOneKeyAreAmbiguous() {
    assertRefused(
        () -> load("holdfast.default.max-size=1\nholdfast.default.MAX-SIZE=2"),
        "line 2",
        "line 1",
        "keep one");
  }

  @Test
  void anotherKindOfFileIsCalledThat() {
    assertRefused(() -> load(MARK + "\n<?xml version='1.0'?>"), "XML", "holdfast-compat");
    assertRefused(() -> load(new byte[] {'P', 'K', 3, 4, 0, 0}), "not text");
    assertRefused(() -> load(new byte[] {(byte) 0xFF, (byte) 0xFE, '#'}), "damaged");
  }

  @Test
  void oneMebibyteIsTheLimit() throws IOException {
    String full = "holdfast.cache.a.max-size=1\n" + "#".repeat((1 << 20) - 28);

    assertThat(load(full).cacheNames(), contains("a"));
    assertRefused(() -> load(full + "#"), "test.properties", "over 1 MiB");
  }

  @Test
  void aLargerFileIsRefusedWithoutBeingRead() {
    var in = new ByteArrayInputStream(new byte[3 << 20]);

    assertRefused(() -> SettingsFile.read(in, "huge"), "over 1 MiB");
    assertThat(in.available(), greaterThan(1 << 20));
  }

  private Settings load(String text) throws IOException {
    return load(text.getBytes(UTF_8));
  }

  private Settings load(byte[] bytes) throws IOException {
    return Fixtures.load(
        Files.write(folder.resolve("test.properties"), bytes).toUri(), LOADER, null);
  }
}
