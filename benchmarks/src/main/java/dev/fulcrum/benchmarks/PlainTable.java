package dev.fulcrum.benchmarks;

import dev.fulcrum.internal.Text;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/**
 * Tables as people store them: a column for each number, and categories as strings. The label is y.
 */
enum PlainTable implements DataSet {
  DOUBLES("10,000,000 rows of 31 doubles, as Parquet"),
  MIXED(
      "10,000,000 rows of 11 doubles of two decimals and strings of 50, 90 and 24 levels, as Parquet"),
  CSV("5,000,000 rows of 11 doubles of two decimals and strings of 50, 90 and 24 levels, as CSV");

  private static final int[] LEVELS = {50, 90, 24};
  private static final int FILES = 8;

  private final String description;

  PlainTable(String description) {
    this.description = description;
  }

  @Override
  public String path() {
    return DataSet.folder().resolve("plain-" + Text.name(this)).toString();
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public void generate(SparkSession spark) {
    long rows = this == CSV ? 5_000_000 : 10_000_000;
    write(spark, rows / 20, warmUpPath());
    write(spark, rows, path());
  }

  private void write(SparkSession spark, long rows, String folder) {
    int numbers = this == DOUBLES ? 30 : 10;
    String stored = this == DOUBLES ? "%s" : "round(%s, 2)";
    Stream<String> features =
        Stream.concat(
            IntStream.range(0, numbers)
                .mapToObj(j -> Text.format(stored, "10 * randn(" + 100 * j + ")") + " as x" + j),
            IntStream.range(0, this == DOUBLES ? 0 : LEVELS.length)
                .mapToObj(
                    k ->
                        Text.format(
                            "concat('level ', pmod(hash(id, %d), %d)) as c%d", k, LEVELS[k], k)));
    String label = "1 + x0 - 2 * x1 + randn(-1000)" + (this == DOUBLES ? "" : " + length(c0)");
    spark
        .range(0, rows, 1, FILES)
        .selectExpr(features.toArray(String[]::new))
        .selectExpr("*", Text.format(stored, label) + " as y")
        .write()
        .mode("overwrite")
        .format(this == CSV ? "csv" : "parquet")
        .option("header", true)
        .save(folder);
  }
}
