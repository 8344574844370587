package dev.fulcrum.benchmarks;

import dev.fulcrum.internal.input.ColumnUsage;
import dev.fulcrum.internal.input.InputFiles;
import dev.fulcrum.internal.input.InputRequest;
import dev.fulcrum.internal.input.TableReader;
import dev.fulcrum.internal.text.TextOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Reading every cell of a gigabyte of numeric CSV. */
final class CsvBenchmark implements DataSet {
  private static final int COLUMNS = 50;
  private static final long BYTES = 1L << 30;

  static Benchmark reading() {
    return new Benchmark(
        "read-csv",
        new CsvBenchmark(),
        "4g",
        "sum of all cells",
        (answer, last) -> String.format(Locale.US, "%.6f", answer[0]),
        List.of(
            new Contender(
                "Fulcrum, with its pass to find the types", List::of, CsvBenchmark::fulcrum),
            new Contender(
                "Spark, given the schema",
                List::of,
                (spark, path) ->
                    sum(
                        spark
                            .read()
                            .option("header", true)
                            .schema(
                                IntStream.range(0, COLUMNS)
                                    .mapToObj(j -> "x" + j + " double")
                                    .collect(Collectors.joining(",")))
                            .csv(path)))));
  }

  @Override
  public String name() {
    return "numbers-csv";
  }

  @Override
  public String description() {
    return "one file of 1 GB, 50 columns of six decimals";
  }

  @Override
  public void generate(SparkSession spark) {
    try {
      write(warmUpPath(), BYTES / 32);
      write(path(), BYTES);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(String folder, long bytes) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    try (Writer out =
        Files.newBufferedWriter(Files.createDirectories(Path.of(folder)).resolve("numbers.csv"))) {
      String line =
          IntStream.range(0, COLUMNS).mapToObj(j -> "x" + j).collect(Collectors.joining(","));
      for (long written = 0; written < bytes; written += line.length() + 1) {
        out.append(line).append('\n');
        line =
            random
                .longs(COLUMNS, -100_000_000, 100_000_000)
                .mapToObj(digits -> BigDecimal.valueOf(digits, 6).toPlainString())
                .collect(Collectors.joining(","));
      }
    }
    Files.writeString(Path.of(folder, "_SUCCESS"), "");
  }

  private static double[] fulcrum(SparkSession spark, String path) {
    try {
      InputFiles files = InputFiles.list(path, spark.sparkContext().hadoopConfiguration());
      return sum(
          TableReader.read(
                  new InputRequest(spark, files, TextOptions.GUESSED, 0, ColumnUsage.ALL),
                  null,
                  null)
              .data());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static double[] sum(Dataset<Row> table) {
    return new double[] {
      table
          .queryExecution()
          .toRdd()
          .toJavaRDD()
          .map(
              row -> {
                double sum = 0;
                for (int column = 0; column < COLUMNS; column++) {
                  sum += row.getDouble(column);
                }
                return sum;
              })
          .reduce(Double::sum)
    };
  }
}
