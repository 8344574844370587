package dev.fulcrum.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.fulcrum.Missing;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.leverage.RowScorer;
import dev.fulcrum.leverage.RowScores;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.DenseGlm;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits with absorbed factors, against a dense fit with a dummy for each level. */
@ExtendWith(LocalSpark.class)
class AbsorbedFactorsTest {
  private static final int ROWS = 700;

  /** A panel whose factors are these expressions of the row's {@code id}. */
  private static final class DummyPanel {
    final String[] factors;
    final Dataset<Row> table;
    final List<Row> rows;
    final DenseGlm dense;
    final int[] clusters;

    DummyPanel(String family, String expressions, int count) {
      String[] each = expressions.split(";", -1);
      factors = IntStream.range(0, each.length).mapToObj(k -> "f" + k).toArray(String[]::new);
      table =
          LocalSpark.spark()
              .range(0, count, 1, 3)
              .selectExpr(
                  Stream.concat(
                          Stream.of("id"),
                          IntStream.range(0, each.length).mapToObj(k -> each[k] + " as f" + k))
                      .toArray(String[]::new))
              .selectExpr(
                  "*",
                  "sin(id * id) + cos(hash(f0)) as x",
                  "1e6 + cos(3 * id * id) as z",
                  "1 + sin(id) / 2 as w",
                  "cos(id) as o",
                  "pmod(hash(id, 9), 25) as g")
              .selectExpr(
                  "*",
                  family.equals("poisson")
                      ? "1 + floor(exp(x / 2 + o) * pmod(hash(id, 5), 4)) as y"
                      : "x - 2 * z + hash(f0) / 1e9 + sin(7 * id * id) * (1 + x * x) as y");
      rows = table.collectAsList();
      List<double[]> columns =
          new ArrayList<>(
              List.of(numbers("x"), Arrays.stream(numbers("z")).map(z -> z - 1e6).toArray()));
      for (String factor : factors) {
        rows.stream()
            .map(row -> row.getAs(factor))
            .distinct()
            .forEach(
                level ->
                    columns.add(
                        rows.stream()
                            .mapToDouble(row -> level.equals(row.getAs(factor)) ? 1 : 0)
                            .toArray()));
      }
      double[][] a = MatrixUtils.createRealMatrix(independent(columns)).transpose().getData();
      dense =
          new DenseGlm(
              family,
              a,
              numbers("y"),
              numbers("w"),
              family.equals("poisson") ? numbers("o") : new double[count],
              new double[0]);
      clusters = Arrays.stream(numbers("g")).mapToInt(g -> (int) g).toArray();
    }

    double[] numbers(String column) {
      return rows.stream().mapToDouble(row -> row.<Number>getAs(column).doubleValue()).toArray();
    }

    Regression regression(String family) {
      Regression regression =
          Regression.of(table)
              .label("y")
              .features("x", "z")
              .weight("w")
              .absorb(factors)
              .keepSingletons();
      return family.equals("poisson") ? regression.poisson().offset("o") : regression;
    }

    /** By Gram-Schmidt. */
    private static double[][] independent(List<double[]> columns) {
      List<double[]> basis = new ArrayList<>();
      return columns.stream()
          .filter(
              column -> {
                double[] rest = column.clone();
                for (double[] known : basis) {
                  double along = Dense.dot(known, rest);
                  Arrays.setAll(rest, i -> rest[i] - along * known[i]);
                }
                double norm = Math.sqrt(Dense.dot(rest, rest));
                return norm > 1e-6
                    && basis.add(Arrays.stream(rest).map(entry -> entry / norm).toArray());
              })
          .toArray(double[][]::new);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      squared | id div 10                                                       | classical | 1
      squared | concat('w', id div 10);pmod(hash(id), 12)                       | hc3       | 1
      squared | id div 10;concat(id div 240, '-', pmod(hash(id), 5))            | hc1       | 3
      squared | id % 23;id div 10;(id % 23) div 6                               | cluster   | 1
      squared | id div 10;id % 10;id div 100 + id % 10;pmod(hash(id), 4)        | classical | 1
      poisson | id div 20;date_add(date'2020-01-01', pmod(hash(id), 9))         | classical | 1
      poisson | id div 20;id div 340 * 5 + pmod(hash(id), 5);id % 3             | hc3       | 3
      squared | if(id % 3 = 0, -1, id div 10)                                   | hc3       | 1
      squared | if(id % 2 = 0, -(id % 4) - 1, id div 10);pmod(hash(id), 12);id % 3 | hc3    | 1
      poisson | if(id % 3 = 0, -1, id div 20);pmod(hash(id), 9)                 | cluster   | 1
      poisson | id div 20                                                       | cluster   | 1
      """)
  void givesTheEstimatesErrorsAndPredictionsOfDummies(
      String family, String factors, String errors, int components, @TempDir Path scratch)
      throws IOException {
    DummyPanel panel = new DummyPanel(family, factors, ROWS);
    DenseGlm dense = panel.dense;
    Regression regression = panel.regression(family);
    Regression call =
        errors.equals("cluster")
            ? regression.cluster("g")
            : regression.errors(StandardErrors.valueOf(errors.toUpperCase(Locale.ROOT)));
    // In partitions so small, a level of some hundred rows is divided.
    RegressionFit fit =
        factors.startsWith("if(")
            ? LocalSpark.with("spark.sql.files.maxPartitionBytes", "16k", call::run)
            : call.run();
    RealMatrix covariance =
        switch (errors) {
          case "cluster" -> dense.clustered(dense.x.length, panel.clusters);
          case "hc1" -> dense.hc1();
          case "hc3" -> dense.hc3();
          default -> dense.classical();
        };
    assertThat(Tables.estimates(fit)).containsExactly(Arrays.copyOf(dense.x, 2), within(1e-8));
    assertThat(Tables.standardErrors(fit))
        .containsExactly(Arrays.copyOf(DenseGlm.errors(covariance), 2), within(1e-8));
    assertThat(fit.statistics().degreesOfFreedom()).hasValue(ROWS - dense.x.length);
    assertThat(fit.objective() * (family.equals("poisson") ? 2 : 1))
        .isCloseTo(dense.deviance(), withinPercentage(1e-6));
    assertThat(fit.statistics().absorption().orElseThrow().components()).isEqualTo(components);

    fit.model().save(LocalSpark.spark(), scratch.toString());
    double[] means = Loops.vector(ROWS, dense::mean);
    assertThat(
            Tables.values(
                LinearModel.load(LocalSpark.spark(), scratch.toString()).predict(panel.table)))
        .containsExactly(means, within(1e-6));
    Map<String, Double> effects = new HashMap<>();
    fit.effects()
        .orElseThrow()
        .collectAsList()
        .forEach(row -> effects.put(row.getString(0) + row.getString(1), row.getDouble(2)));
    Row row = panel.rows.get(123);
    assertThat(
            Dense.dot(Tables.estimates(fit), new double[] {row.getAs("x"), row.getAs("z")})
                + Arrays.stream(panel.factors)
                    .mapToDouble(factor -> effects.get(factor + row.getAs(factor)))
                    .sum())
        .isCloseTo(
            dense.eta(123) - (family.equals("poisson") ? row.<Double>getAs("o") : 0), within(1e-6));
  }

  @Test
  void scoresAreTheHatValuesOfDummies() {
    DummyPanel panel = new DummyPanel("squared", "id div 7;pmod(hash(id), 15);id % 4", ROWS);
    RowScores scores =
        RowScorer.of(panel.table)
            .features("x", "z")
            .weight("w")
            .absorb(panel.factors)
            .keep("g")
            .run();
    assertThat(scores.scores().columns()).containsExactly("source_row", "leverage", "g");
    assertThat(Tables.values(scores.scores())).containsExactly(panel.dense.hats(), within(1e-8));
  }

  /**
   * Workers of three rows move one step round a ring of firms, so every row but those that stay has
   * a known resistance.
   */
  @Test
  void manyLevelsInARingAreSolvedAndScoredByProbes() {
    int firms = 3_000;
    Dataset<Row> ring =
        LocalSpark.spark()
            .range(0, 6L * firms, 1, 2)
            .selectExpr(
                "id",
                "id div 3 as worker",
                "(id div 3 + int(id % 3 = 2)) % " + firms + " as firm",
                "sin(id * id) as x")
            .selectExpr("*", "2 * x + sqrt(worker) + 10 * cos(firm / 100) as y");
    RegressionFit fit = Regression.of(ring).label("y").features("x").absorb("worker", "firm").run();
    assertThat(Tables.estimates(fit)).containsExactly(new double[] {2}, within(1e-9));
    assertThat(fit.summary().passes()).isLessThan(60);

    // Two equal movers join each pair of firms, so a move has the leverage 1/3 + (2/3)/2.
    double[] scores =
        Tables.values(RowScorer.of(ring).features("x").absorb("worker", "firm").run().scores());
    double[] moves = Loops.vector(2 * firms, k -> scores[3 * k + 2]);
    assertThat(Arrays.stream(moves).average()).hasValueCloseTo(2.0 / 3, within(0.01));
    assertThat(moves).containsExactly(Loops.vector(moves.length, k -> 2.0 / 3), within(0.3));
  }

  @Test
  void aRingWhoseRowsRepeatFewPairsOfLevelsTakesFewPasses() {
    Dataset<Row> ring =
        LocalSpark.spark()
            .range(0, 100_000, 1, 2)
            .selectExpr("id div 4 as worker", "id % 1001 as firm", "sin(id * id) as x")
            .selectExpr("*", "2 * x + cos(worker) + sqrt(firm) as y");

    RegressionFit fit = Regression.of(ring).label("y").features("x").absorb("worker", "firm").run();

    assertThat(Tables.estimates(fit)).containsExactly(new double[] {2}, within(1e-9));
    assertThat(fit.effects().orElseThrow().where("factor = 'firm'").collectAsList())
        .hasSize(1_001)
        .allSatisfy(
            row ->
                assertThat(row.getDouble(2))
                    .isCloseTo(Math.sqrt(Double.parseDouble(row.getString(1))), within(1e-6)));
    assertThat(fit.summary().passes()).isLessThan(25);
  }

  /** Two markets of 200 firms each, whose workers move at random, and one worker who joins them. */
  @ParameterizedTest
  @CsvSource({"1,1,20", "2,1,45", "2,1e-5,45"})
  void wellJoinedLevelsTakeFewPassesAndAWeakLinkIsNotOverlooked(
      int markets, double linkWeight, int passes) {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 80_002, 1, 2)
            .selectExpr(
                "id",
                "id div 10 as worker",
                "if(id < 80000, pmod(hash(id), 200) + 200 * (id div 10 % "
                    + markets
                    + "), 199 * (id % 2) + (id % 2) * "
                    + (markets - 1)
                    + ") as firm",
                "sin(id * id) as x",
                "if(id < 80000, 1, " + linkWeight + "d) as w")
            .selectExpr("*", "2 * x + cos(worker) + sqrt(firm) as y");

    RegressionFit fit =
        Regression.of(table).label("y").features("x").weight("w").absorb("worker", "firm").run();

    assertThat(Tables.estimates(fit)).containsExactly(new double[] {2}, within(1e-9));
    assertThat(fit.effects().orElseThrow().where("factor = 'firm'").collectAsList())
        .hasSize(200 * markets)
        .allSatisfy(
            row ->
                assertThat(row.getDouble(2))
                    .isCloseTo(Math.sqrt(Double.parseDouble(row.getString(1))), within(1e-3)));
    assertThat(fit.summary().passes()).isLessThan(passes);
  }

  @Test
  void dropsSingletonsUntilNoneIsLeftAndNamesAFeatureThatTheFactorsExplain() {
    Dataset<Row> core =
        LocalSpark.spark()
            .range(0, 200, 1, 2)
            .selectExpr("id", "id div 10 as worker", "concat('f', id % 7) as firm");
    // Without the firm "last", worker 51 is alone; then so is the firm "next", and then worker 50.
    Dataset<Row> tail =
        LocalSpark.spark()
            .sql("values (200, 50, 'f0'), (201, 50, 'next'), (202, 51, 'next'), (203, 51, 'last')");
    Function<Dataset<Row>, Regression> regression =
        rows ->
            Regression.of(
                    rows.selectExpr(
                        "worker",
                        "firm",
                        "sin(id * id) as x",
                        "sqrt(worker) + length(firm) + hash(firm) / 1e9 as fixed",
                        "cos(id * id) as y"))
                .label("y")
                .absorb("worker", "firm");
    RegressionFit fit = regression.apply(core.union(tail)).run();
    Absorption found = fit.statistics().absorption().orElseThrow();
    assertThat(found.singletons()).isEqualTo(4);
    assertThat(found.levels()).containsExactly(20L, 7L);
    assertThat(found.singletonLevels()).contains("firm=\"last\"");
    assertThat(fit.summary().dependentColumns()).containsExactly("fixed");
    assertThat(fit.coefficients().get(0).standardError())
        .isCloseTo(
            regression.apply(core).run().coefficients().get(0).standardError(), within(1e-10));

    Dataset<Row> unseen =
        LocalSpark.spark()
            .sql(
                "select 3 as worker, col1 as firm, 0d as x, 0d as fixed from values ('f1'), ('new')");
    assertThatThrownBy(() -> fit.model().predict(unseen).collect())
        .hasMessageContaining("\"firm\" holds a level for which the model has no effect");
    assertThat(Tables.bySourceRow(fit.model().withMissing(Missing.DROP).predict(unseen)))
        .containsOnlyKeys(0L);
    assertThat(Tables.bySourceRow(fit.model().withMissing(Missing.MEAN).predict(unseen)))
        .containsOnlyKeys(0L, 1L);
  }

  @Test
  void aLongChainOfSingletonsTakesFewPassesAndEachIsPredictedByItsOwnRow() {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 500, 1, 2)
            .selectExpr(
                "if(id < 200, id div 10, 100 + id div 2) as worker",
                "if(id <= 200, id % 7, (id + 1) div 2) as firm",
                "sin(id * id) as x",
                "cos(id * id) as y");

    RegressionFit fit = Regression.of(table).label("y").absorb("worker", "firm").run();

    assertThat(fit.statistics().rows()).isEqualTo(200);
    assertThat(fit.summary().passes()).isLessThan(40);
    assertThat(Arrays.copyOfRange(Tables.values(fit.model().predict(table)), 200, 500))
        .containsExactly(Loops.vector(300, k -> Math.cos((k + 200.0) * (k + 200))), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"worker = 3,x", "firm = 2,x", "firm = 2,y"})
  void aFillValueInAWholeLevelChangesNothing(String level, String column) {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 600, 1, 2)
            .selectExpr(
                "id div 10 as worker",
                "pmod(hash(id), 7) as firm",
                "sin(id * id) as x",
                "sin(id * id) + cos(id * id) as y");
    Function<Double, RegressionFit> filled =
        value ->
            Regression.of(
                    table.withColumn(
                        column,
                        functions.expr("if(" + level + ", " + value + "d, " + column + ")")))
                .label("y")
                .absorb("worker", "firm")
                .run();

    RegressionFit mild = filled.apply(5.0);
    RegressionFit wild = filled.apply(1e30);

    assertThat(Tables.estimates(wild)).containsExactly(Tables.estimates(mild), within(1e-8));
    assertThat(Tables.standardErrors(wild))
        .containsExactly(Tables.standardErrors(mild), within(1e-8));
    assertThat(wild.summary().warnings()).isEmpty();
  }

  @Test
  void aGravityModelGetsNoWarningOfDisconnectedLevels() {
    Dataset<Row> trade =
        LocalSpark.spark()
            .range(0, 256, 1, 1)
            .selectExpr(
                "id % 64 as pair",
                "id % 8 * 4 + id div 64 as exporter",
                "id div 8 as importer",
                "sin(id * id) as x",
                "cos(id * id) as y");
    Regression regression = Regression.of(trade).label("y").features("x");

    assertThat(regression.absorb("exporter", "importer", "pair").run().summary().warnings())
        .isEmpty();
    assertThat(regression.absorb("exporter", "importer").run().summary().warnings())
        .singleElement()
        .asString()
        .contains("4 groups that share no row");
  }

  @Test
  void dropsLevelsWhoseCountsAreAllZeroAndRowsThatAFeatureSeparates() {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 300, 1, 2)
            .selectExpr(
                "id div 15 as a",
                "id % 6 as b",
                "sin(id * id) as x",
                "int(id % 11 = 0) as flag",
                "if(id < 15 or id % 6 = 2 or id % 11 = 0, 0, 1 + pmod(hash(id), 3)) as y");
    Regression regression = Regression.of(table).label("y").poisson().absorb("a", "b");
    assertThat(regression.run().summary().warnings())
        .singleElement()
        .asString()
        .contains("separation by \"flag\"", "22 rows");
    RegressionFit fit = regression.exclude("flag").run();
    assertThat(fit.statistics().absorption().orElseThrow().allZeroRows()).isEqualTo(15 + 50 - 3);
    assertThat(fit.statistics().absorption().orElseThrow().allZeroLevels())
        .containsExactly("a=\"0\"", "b=\"2\"");
    RegressionFit dummies =
        Regression.of(table.where("a != 0 and b != 2"))
            .label("y")
            .features("x", "a", "b")
            .categorical("a", "b")
            .poisson()
            .run();
    assertThat(fit.coefficients().get(0).estimate())
        .isCloseTo(dummies.coefficients().get(1).estimate(), within(1e-9));
    assertThat(fit.statistics().nullDeviance())
        .hasValueCloseTo(dummies.statistics().nullDeviance().orElseThrow(), within(1e-8));
  }

  @Test
  void aFeatureThatIsConstantInLargeGroupsIsExplained() {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 200_000, 1, 2)
            .selectExpr(
                "id % 2 as state", "0.1 + 0.2 * (id % 2) as rate", "randn(1) as x", "randn(2) as y")
            .withColumn("rate", functions.expr("double(rate)"));
    assertThat(Regression.of(table).label("y").absorb("state").run().summary().dependentColumns())
        .containsExactly("rate");
  }
}
