package dev.fulcrum.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.InvalidRowException;
import dev.fulcrum.Missing;
import dev.fulcrum.internal.design.Role;
import dev.fulcrum.internal.design.TableSpec;
import dev.fulcrum.internal.design.Term;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.rows.CallLog;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.spark.CatalystCompatibility;
import dev.fulcrum.internal.spark.Snapshot;
import dev.fulcrum.leverage.RowScorer;
import dev.fulcrum.regression.Regression;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Reading files by columns must give the matrix that Spark's public rows give. */
@ExtendWith(LocalSpark.class)
class ColumnarReadingTest {
  @TempDir static Path scratch;

  @BeforeAll
  static void writeFiles() {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 6_000, 1, 3)
            .selectExpr(
                "id",
                "case when id % 97 = 0 then null when id % 101 = 0 then double('inf') else randn(1) end as x",
                "round(randn(2), 1) + 1e6 as rounded",
                "if(id % 89 = 0, null, float(rand(3))) as single",
                "int(id % 7) as whole",
                "cast(rand(4) as decimal(9, 3)) as money",
                "rand(5) < 0.3 as flag",
                "date_add(date'2024-01-01', int(id % 400)) as day",
                "timestamp_seconds(1700000000 + id * 7919 % 100000) as time",
                "if(id % 83 = 0, null, concat('zone é', abs(hash(id)) % 40)) as zone",
                "concat('kind ', id div 2500) as kind",
                "if(id % 79 = 0, null, double(id % 4)) as w",
                "randn(6) as y");
    table.write().option("parquet.page.size", 2_000).parquet(scratch.resolve("parquet").toString());
    table.write().orc(scratch.resolve("orc").toString());
  }

  static Stream<Arguments> queries() {
    return Stream.of(
        query("parquet", Missing.DROP, "", data -> data),
        query("parquet", Missing.MEAN, "", data -> data),
        query("orc", Missing.MEAN, "", data -> data.where("whole > 1")),
        query("parquet", Missing.DROP, "zone", data -> data.where("id % 1000 < 3 or id > 5000")),
        query(
            "parquet",
            Missing.MEAN,
            "",
            data -> data.where("whole != 0").withColumn("x", functions.expr("5 div whole + x"))),
        query(
            "parquet",
            Missing.DROP,
            "",
            data -> data.where("whole != 0").where("6 div whole > 1 and 6 div whole < 6")),
        query(
            "parquet",
            Missing.DROP,
            "",
            data -> data.where("whole = 0 or (6 div whole > 1 and 6 div whole < 6)")),
        query(
            "orc",
            Missing.DROP,
            "",
            data ->
                data.withColumn("zone", functions.expr("upper(zone)"))
                    .withColumnRenamed("x", "a.b")));
  }

  @ParameterizedTest
  @MethodSource("queries")
  void givesTheMatrixOfPublicRows(
      String format, Missing missing, String excluded, UnaryOperator<Dataset<Row>> query) {
    TableSpec spec =
        TableSpec.of(
                Term.columns(List.of())
                    .without(excluded.isEmpty() ? List.of("id") : List.of("id", excluded))
                    .withIntercept())
            .with(Role.LABEL, "y")
            .with(Role.WEIGHT, "w")
            .withCategorical(List.of("whole"))
            .with(missing);
    Function<SparkSession, Dataset<Row>> read =
        spark -> query.apply(spark.read().format(format).load(scratch.resolve(format).toString()));
    Map<Long, double[]> expected = matrix(read.apply(session(false)), spec, false);
    Map<Long, double[]> found = matrix(read.apply(session(true)), spec, true);
    assertThat(found).hasSizeGreaterThan(500).containsOnlyKeys(expected.keySet());
    found.forEach((id, row) -> assertThat(row).containsExactly(expected.get(id), within(1e-12)));
  }

  @Test
  void takesDatesAndTimesAsDays() {
    TableSpec spec = TableSpec.of(Term.columns(List.of("day", "time"))).with(Role.ID, "id");
    try (Table table = new TableRequest(parquet(), spec, 1).openWide(false)) {
      assertThat(rows(table).get(3L))
          .containsExactly(19_723 + 3, (1_700_000_000 + 3 * 7_919) / 86_400.0);
    }
  }

  @ParameterizedTest
  @CsvSource({"x,97,has no value", "zone,83,has no value", "minus,0,negative weight"})
  void namesTheFirstRowThatCannotBeUsed(String column, long id, String problem) {
    Regression regression =
        Regression.of(
                parquet()
                    .where("id between 1 and 2000")
                    .withColumn("minus", functions.expr("id - 2")))
            .id("id")
            .label("y");
    assertThatThrownBy(
            (column.equals("minus")
                    ? regression.features("money").weight(column)
                    : regression.features(column))
                ::run)
        .isInstanceOfSatisfying(
            InvalidRowException.class, e -> assertThat(e.sourceRow()).isEqualTo(Math.max(1, id)))
        .hasMessageContaining(problem);
  }

  @Test
  void readsMoreColumnsInBatchesThanSparkWould() {
    double[][] rows = Tables.gaussian(400, 130, 1);
    Tables.frame(rows, 2).write().parquet(scratch.resolve("wide").toString());
    Dataset<Row> wide = LocalSpark.spark().read().parquet(scratch.resolve("wide").toString());
    assertThat(isColumnar(wide)).isTrue();
    assertThat(isColumnar(wide.drop("y"))).isTrue();
    assertThat(isColumnar(wide.where("y > 0"))).isTrue();
    assertThat(Tables.estimates(Regression.of(wide).label("y").run()))
        .containsExactly(Dense.solve(Dense.withIntercept(rows)), within(1e-10));
  }

  @Test
  void carriesAVectorBesidePlainFeatures() {
    String path = scratch.resolve("carried").toString();
    Tables.vectorFrame(Tables.gaussian(20, 3, 1), 1).write().parquet(path);
    Dataset<Row> table = LocalSpark.spark().read().parquet(path);
    assertThat(
            RowScorer.of(table)
                .features("y")
                .keep("features")
                .run()
                .scores()
                .select("features")
                .collectAsList())
        .isEqualTo(table.select("features").collectAsList());
  }

  @Test
  void evaluatesAFilterUnderTheCallersSettings() {
    SparkSession spark = LocalSpark.spark().newSession();
    spark.conf().set("spark.sql.legacy.timeParserPolicy", "LEGACY");
    Dataset<Row> data =
        spark
            .read()
            .parquet(scratch.resolve("parquet").toString())
            .where("to_date(concat(day, ' junk'), 'yyyy-MM-dd') < '2024-06-01'");
    assertThat(isColumnar(data)).isTrue();
    assertThat(Regression.of(data).features("money").label("y").run().summary().rows())
        .isEqualTo(data.count());
  }

  private static Arguments query(
      String format, Missing missing, String excluded, UnaryOperator<Dataset<Row>> query) {
    return Arguments.of(format, missing, excluded, query);
  }

  private static Dataset<Row> parquet() {
    return LocalSpark.spark().read().parquet(scratch.resolve("parquet").toString());
  }

  private static SparkSession session(boolean usesInternals) {
    SparkSession spark = LocalSpark.spark().newSession();
    spark.conf().set(CatalystCompatibility.SETTING, usesInternals);
    spark.conf().set("spark.sql.ansi.enabled", true);
    spark.conf().set("spark.sql.parquet.columnarReaderBatchSize", 700);
    return spark;
  }

  private static boolean isColumnar(Dataset<Row> data) {
    try (Snapshot snapshot =
        new Snapshot(data, Snapshot.Order.FIXED, new CallLog(data.sparkSession()).passes())) {
      return snapshot.whole().isColumnar();
    }
  }

  private static Map<Long, double[]> matrix(Dataset<Row> data, TableSpec spec, boolean isColumnar) {
    assertThat(isColumnar(data)).isEqualTo(isColumnar);
    try (Table table = new TableRequest(data, spec, 1).open()) {
      return rows(table);
    }
  }

  private static Map<Long, double[]> rows(Table table) {
    Map<Long, double[]> rows = new HashMap<>();
    for (RowBlock block :
        table.blocks().fold("", Fold.toList((RowBlock own) -> own.subset(own.positions())))) {
      DenseMatrix dense = block.matrix().toDense();
      IntStream.range(0, block.size()).forEach(i -> rows.put(block.id(i), dense.rowValues(i)));
    }
    return rows;
  }
}
