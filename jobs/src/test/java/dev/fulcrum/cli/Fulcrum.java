package dev.fulcrum.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import dev.fulcrum.testing.LocalSpark;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;

/** Runs the command line in this JVM, on the tests' Spark. */
record Fulcrum(int exit, String out, String err, Path output) {
  static final Path ROOT = Path.of(System.getProperty("fulcrum.root"));
  static final Map<String, CommandLine> JOBS = Main.parser().getSubcommands();
  static final Path TRIPS = ROOT.resolve("test-data/trips.csv");
  static final Path CLICKS = ROOT.resolve("test-data/clicks.libsvm");

  /** Runs a job into a new folder under {@code scratch}. */
  static Fulcrum run(Path scratch, String job, Object input, Object... options) {
    return runInto(scratch.resolve("out-" + UUID.randomUUID()), job, input, options);
  }

  static Fulcrum runInto(Path output, String job, Object input, Object... options) {
    LocalSpark.spark();
    return raw(
        output,
        Stream.concat(Stream.of(job, "--input", input, "--output", output), Arrays.stream(options))
            .toArray());
  }

  static Fulcrum raw(Path output, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.run(
                Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new),
                new PrintWriter(out, true),
                new PrintWriter(err, true))
            .map(Failure::exitCode)
            .orElse(0);
    Optional.ofNullable(JOBS.get(String.valueOf(arguments.length == 0 ? "" : arguments[0])))
        .ifPresent(job -> assertOffersOnlyItsOwnOptions(job, err.toString(), arguments));
    return new Fulcrum(exit, out.toString(), err.toString(), output);
  }

  /**
   * Every option in a warning or an error must be one that the job takes, or follow another job's
   * name.
   */
  private static void assertOffersOnlyItsOwnOptions(
      CommandLine job, String printed, Object[] arguments) {
    for (String sentence : printed.split("\\. |\\R", -1)) {
      CommandLine meant = job;
      for (Matcher word =
              Pattern.compile("(?:([a-z]+) )?(?<![\\w\"-])(--[a-z][a-z\\d-]*)").matcher(sentence);
          word.find(); ) {
        meant = word.group(1) == null ? meant : JOBS.getOrDefault(word.group(1), meant);
        String option = word.group(2);
        boolean isKnown =
            Stream.of(job, meant)
                .anyMatch(
                    command ->
                        command
                                .getCommandSpec()
                                .findOption(option.replaceFirst("^--no-header", "--header"))
                            != null);
        assertThat(
                isKnown || List.of(arguments).contains(option) || sentence.contains("spark-submit"))
            .as("%s in: %s", option, sentence)
            .isTrue();
      }
    }
  }

  Fulcrum succeeded() {
    assertThat(exit).as(err).isZero();
    assertThat(output.resolve("_SUCCESS")).exists();
    return this;
  }

  void failed(int code, String... words) {
    assertThat(exit).as(out + err).isEqualTo(code);
    assertThat(err).contains(words).doesNotContain("\tat ");
  }

  JsonNode report() throws IOException {
    return new ObjectMapper().readTree(succeeded().output.resolve("report.json").toFile());
  }

  /** A table of the output, as Spark's own readers see it. */
  Dataset<Row> table(String file) {
    String path = succeeded().output.resolve(file).toString();
    var reader = LocalSpark.spark().read();
    return file.endsWith(".parquet")
        ? reader.parquet(path)
        : reader.option("header", true).option("escape", "\"").option("multiLine", true).csv(path);
  }

  /** The second column of a table, by source_row. */
  Map<Long, Double> bySourceRow(String file) {
    Map<Long, Double> values = new TreeMap<>();
    firstTwoColumns(file).forEach(row -> values.put(Long.valueOf(row[0]), Double.valueOf(row[1])));
    return values;
  }

  Map<String, Double> coefficients() {
    Map<String, Double> values = new LinkedHashMap<>();
    String file =
        Files.exists(output.resolve("coefficients.csv"))
            ? "coefficients.csv"
            : "coefficients.parquet";
    firstTwoColumns(file).forEach(row -> values.put(row[0], Double.valueOf(row[1])));
    return values;
  }

  /** CSV is read by the parser that Spark uses, without the cost of a query. */
  private List<String[]> firstTwoColumns(String file) {
    if (file.endsWith(".parquet")) {
      return table(file).collectAsList().stream()
          .map(row -> new String[] {row.get(0).toString(), row.get(1).toString()})
          .toList();
    }
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.setMaxColumns(20_000);
    settings.setMaxCharsPerColumn(-1);
    settings.getFormat().setComment('\0');
    settings.selectIndexes(0, 1);
    try (Stream<Path> files = Files.walk(succeeded().output.resolve(file))) {
      return files
          .filter(part -> Files.isRegularFile(part) && part.toString().endsWith(".csv"))
          .flatMap(part -> new CsvParser(settings).parseAll(part.toFile(), UTF_8).stream())
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
