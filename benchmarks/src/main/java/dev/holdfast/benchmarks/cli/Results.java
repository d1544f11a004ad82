package dev.holdfast.benchmarks.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The folder of saved results: a TSV file for each measurement, and one for its machine. */
public final class Results {
  private final Path folder;
  private final boolean saving;

  /** Takes {@code --results} and {@code --save}. */
  public Results(Arguments arguments) {
    this.folder = arguments.path("--results").orElse(Path.of("benchmarks", "results"));
    this.saving = arguments.flag("--save");
    if (saving && !Files.isDirectory(folder)) {
      throw new BadInputException(
          "There is no folder %s; run from the project's root, or name one with --results", folder);
    }
  }

  /** Returns the saved figures, which may be none. */
  public Grid load(Measurement measurement) {
    Grid grid = measurement.newGrid();
    if (Files.exists(figuresFile(measurement))) {
      grid.read(figuresFile(measurement));
    }
    return grid;
  }

  /** Returns the machine and the settings that the figures were last saved with. */
  public String conditions(Measurement measurement) throws IOException {
    Path file = conditionsFile(measurement);
    return Files.exists(file) ? Files.readString(file).strip() : "";
  }

  /** With {@code --save}, lays the figures over the saved ones, so a long run can go in parts. */
  public void offer(Measurement measurement, Grid figures, String settings) throws IOException {
    if (saving) {
      Grid merged = load(measurement);
      merged.putAll(figures);
      replace(measurement, merged, settings);
    }
  }

  /** With {@code --save}, puts the figures in the place of the saved ones. */
  public void replace(Measurement measurement, Grid figures, String settings) throws IOException {
    if (saving) {
      Files.writeString(figuresFile(measurement), figures.toTsv());
      Files.writeString(conditionsFile(measurement), settings + "; " + machine() + "\n");
    }
  }

  private Path figuresFile(Measurement measurement) {
    return folder.resolve(Arguments.label(measurement) + ".tsv");
  }

  private Path conditionsFile(Measurement measurement) {
    return folder.resolve(Arguments.label(measurement) + ".txt");
  }

  private static String machine() throws IOException {
    String processor = System.getProperty("os.arch");
    Path cpuinfo = Path.of("/proc/cpuinfo");
    if (Files.isReadable(cpuinfo)) {
      Matcher model = Pattern.compile("model name\\s*: (.+)").matcher(Files.readString(cpuinfo));
      processor = model.find() ? model.group(1) : processor;
    }
    return "%d cores of %s, %s, Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            processor,
            System.getProperty("os.name"),
            System.getProperty("java.version"));
  }
}
