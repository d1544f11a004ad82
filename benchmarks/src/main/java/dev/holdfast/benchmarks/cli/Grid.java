package dev.holdfast.benchmarks.cli;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A table of figures: a few columns of text name each row, and each further column belongs to a
 * provider or a policy. Cells may be empty. Rows and columns keep the order of their first use.
 */
public final class Grid {
  private final List<String> headings;
  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<List<String>, Map<String, Figure>> cells = new LinkedHashMap<>();

  /** Takes the headings of the columns that name a row. */
  public Grid(List<String> headings) {
    this.headings = List.copyOf(headings);
  }

  public List<String> headings() {
    return headings;
  }

  public List<String> columns() {
    return List.copyOf(columns);
  }

  public List<List<String>> rows() {
    return List.copyOf(cells.keySet());
  }

  public void put(List<String> row, String column, double value) {
    put(row, column, new Figure(value, 0));
  }

  public void put(List<String> row, String column, Figure figure) {
    columns.add(column);
    cells.computeIfAbsent(row, unused -> new HashMap<>()).put(column, figure);
  }

  public Optional<Double> get(List<String> row, String column) {
    return figure(row, column).map(Figure::value);
  }

  public Optional<Figure> figure(List<String> row, String column) {
    return Optional.ofNullable(cells.getOrDefault(row, Map.of()).get(column));
  }

  public void putAll(Grid other) {
    columns.addAll(other.columns);
    other.cells.forEach((row, figures) -> figures.forEach((column, x) -> put(row, column, x)));
  }

  /** Returns the mean of a column, unless it has an empty cell. */
  public Optional<Double> mean(String column) {
    List<Double> figures = rows().stream().flatMap(row -> get(row, column).stream()).toList();
    return figures.size() < cells.size()
        ? Optional.empty()
        : Optional.of(figures.stream().collect(Collectors.averagingDouble(x -> x)));
  }

  String toTsv() {
    StringBuilder tsv = new StringBuilder(line(headings, columns.stream()));
    for (List<String> row : rows()) {
      tsv.append(
          line(
              row,
              columns.stream().map(column -> figure(row, column).map(Figure::text).orElse(""))));
    }
    return tsv.toString();
  }

  /** Adds the rows that {@link #toTsv} wrote. */
  void readTsv(Path source, List<String> lines) {
    List<String> header = lines.isEmpty() ? List.of() : List.of(lines.get(0).split("\t", -1));
    int named = headings.size();
    if (header.size() < named || !header.subList(0, named).equals(headings)) {
      throw new BadInputException("%s should begin with the columns %s", source, headings);
    }
    columns.addAll(header.subList(named, header.size()));
    for (int number = 2; number <= lines.size(); number++) {
      List<String> fields = List.of(lines.get(number - 1).split("\t", -1));
      if (lines.get(number - 1).isBlank()) {
        continue;
      }
      if (fields.size() < named || fields.size() > header.size()) {
        throw new BadInputException(
            "%s, line %d: expected %d fields between tabs", source, number, header.size());
      }
      List<String> row = fields.subList(0, named);
      cells.putIfAbsent(row, new HashMap<>());
      for (int i = named; i < fields.size(); i++) {
        Optional<Figure> figure = Figure.parse(fields.get(i));
        if (figure.isPresent()) {
          put(row, header.get(i), figure.get());
        } else if (!fields.get(i).isEmpty()) {
          throw new BadInputException(
              "%s, line %d: \"%s\" is not a number", source, number, fields.get(i));
        }
      }
    }
  }

  /** Adds the rows of a tab-separated file whose first line names the columns. */
  public void read(Path file) {
    try {
      readTsv(file, Files.readAllLines(file));
    } catch (IOException e) {
      throw BadInputException.cannot("read", file, e);
    }
  }

  private static String line(List<String> names, Stream<String> rest) {
    return Stream.concat(names.stream(), rest).collect(joining("\t")).stripTrailing() + "\n";
  }
}
