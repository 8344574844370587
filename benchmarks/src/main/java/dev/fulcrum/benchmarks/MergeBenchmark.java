package dev.fulcrum.benchmarks;

import dev.fulcrum.io.JobRequest;
import dev.fulcrum.io.JobResult;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;

/** Loading and merging the sketches of more and more days. */
final class MergeBenchmark implements DataSet {
  private static final int DAYS = 1_000;
  private static final List<String> FORMATS = List.of("csv", "parquet");

  static Benchmark benchmark() {
    return new Benchmark(
        "merge",
        new MergeBenchmark(),
        "4g",
        "epsilon",
        (answer, last) -> String.format(Locale.US, "%.3f", answer[0]),
        FORMATS.stream()
            .flatMap(
                format ->
                    IntStream.of(DAYS / 4, DAYS)
                        .mapToObj(
                            days ->
                                new Contender(
                                    days + " as " + format,
                                    List::of,
                                    (spark, path) -> merge(spark, Path.of(path, format), days))))
            .toList());
  }

  @Override
  public String name() {
    return "daily-sketches";
  }

  @Override
  public String description() {
    return "copies of a sketch of test-data/trips.csv, of about 700 rows";
  }

  @Override
  public void generate(SparkSession spark) {
    try {
      write(spark, warmUpPath(), DAYS / 10);
      write(spark, path(), DAYS);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(SparkSession spark, String folder, int days) throws IOException {
    for (String format : FORMATS) {
      String first = Path.of(folder, format, "0").toString();
      JobRequest.of("sketch", spark, System.getProperty("fulcrum.root") + "/test-data/trips.csv")
          .option("label", "fare")
          .option("output-format", format)
          .run()
          .overwrite(first);
      for (int day = 1; day < days; day++) {
        FileUtils.copyDirectory(
            new File(first), Path.of(folder, format, String.valueOf(day)).toFile());
      }
    }
    Files.writeString(Path.of(folder, "_SUCCESS"), "");
  }

  private static double[] merge(SparkSession spark, Path folder, int days) {
    List<JobResult> sketches =
        IntStream.range(0, days)
            .mapToObj(day -> folder.resolve(String.valueOf(day)))
            .filter(Files::exists)
            .map(day -> JobResult.load(spark, day.toString()))
            .toList();
    return new double[] {JobRequest.merge(sketches).run().certificate().orElseThrow().epsilon()};
  }
}
