package dev.fulcrum.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.DenseGlm;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Optimality;
import dev.fulcrum.testing.Tables;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Long tables start from a pilot. Whatever it holds, the fit is that of all rows. */
@ExtendWith(LocalSpark.class)
class PilotTest {
  private static final int ROWS = 140_000;
  private static final String[] FEATURES = {"x", "z", "rare"};

  @TempDir static Path scratch;

  private static final Map<String, Dataset<Row>> TABLES = new HashMap<>();

  /**
   * Two files of the same rows in some order. The column "rare" is zero in the first rows by id.
   */
  private static Dataset<Row> table(String order) {
    return TABLES.computeIfAbsent(
        order,
        any -> {
          String folder = scratch.resolve(order).toString();
          LocalSpark.spark()
              .range(0, ROWS, 1, 2)
              .selectExpr(
                  "id",
                  "randn(1) as x",
                  "rand(100) as z",
                  "double(id % 5000 = 4999) as rare",
                  "1 + id % 3 as w")
              .selectExpr(
                  "*",
                  "double(rand(200) < 1 / (1 + exp(1 - x + z))) as class",
                  "floor(rand(300) * 4 * exp(x / 3)) as count",
                  "x - z + rare - ln(rand(400)) as y")
              .sortWithinPartitions(order)
              .write()
              .parquet(folder);
          return LocalSpark.spark().read().parquet(folder);
        });
  }

  private static double[][] numbers(String label) {
    return table("id")
        .sort("id")
        .selectExpr("1d", "x", "z", "rare", "double(" + label + ")", "double(w)")
        .collectAsList()
        .stream()
        .map(row -> Loops.vector(row.size(), row::getDouble))
        .toArray(double[][]::new);
  }

  private static double[][] features(double[][] rows, int count) {
    return Arrays.stream(rows).map(row -> Arrays.copyOf(row, count)).toArray(double[][]::new);
  }

  private static Regression regression(String order, String label, int features) {
    return Regression.of(table(order))
        .label(label)
        .features(Arrays.copyOf(FEATURES, features))
        .weight("w");
  }

  @ParameterizedTest
  @CsvSource({"logistic,class", "poisson,count"})
  void aLikelihoodTakesFewPassesAndASortedTableCostsOnlyMore(String family, String label) {
    double[][] rows = numbers(label);
    DenseGlm dense =
        new DenseGlm(
            family,
            features(rows, 3),
            Dense.column(rows, 4),
            Dense.column(rows, 5),
            new double[ROWS],
            new double[0]);
    DenseGlm constant =
        new DenseGlm(
            family,
            features(rows, 1),
            Dense.column(rows, 4),
            Dense.column(rows, 5),
            new double[ROWS],
            new double[0]);
    for (String order : List.of("id", label, "x")) {
      Regression regression = regression(order, label, 2);
      RegressionFit fit =
          (family.equals("logistic") ? regression.logistic() : regression.poisson()).run();

      assertThat(Tables.estimates(fit)).as(order).containsExactly(dense.x, within(1e-9));
      assertThat(
              Dense.relativeError(Tables.standardErrors(fit), DenseGlm.errors(dense.classical())))
          .as(order)
          .isLessThan(3e-7);
      assertThat(fit.statistics().deviance())
          .hasValueCloseTo(dense.deviance(), withinPercentage(1e-8));
      assertThat(fit.statistics().nullDeviance())
          .hasValueCloseTo(constant.deviance(), withinPercentage(1e-8));
      // One of these passes reads the weights alone.
      assertThat(fit.summary().passes()).as(order).isLessThanOrEqualTo(order.equals("id") ? 4 : 8);
    }
  }

  /** In the second table, the rows beyond the pilot are all far longer than its own. */
  @ParameterizedTest
  @CsvSource({"1,3", "30,12"})
  void heavyTailsLeaveALogisticFitExact(int growth, int mostPasses) {
    Dataset<Row> table =
        table("id")
            .selectExpr(
                "x / sqrt(z) * if(id % 70000 < 10000, 1, " + growth + ") as x",
                "(pmod(hash(id), 1000000) + 0.5d) / 1e6 as u")
            .selectExpr("x", "double(u < 1 / (1 + exp(-x / 3))) as class");
    double[][] rows =
        table.selectExpr("1d", "x", "class", "1d").collectAsList().stream()
            .map(row -> Loops.vector(row.size(), row::getDouble))
            .toArray(double[][]::new);
    DenseGlm dense =
        new DenseGlm(
            "logistic",
            features(rows, 2),
            Dense.column(rows, 2),
            Dense.column(rows, 3),
            new double[ROWS],
            new double[0]);

    RegressionFit fit = Regression.of(table).label("class").logistic().run();

    assertThat(Tables.estimates(fit)).containsExactly(dense.x, within(1e-9));
    assertThat(Dense.relativeError(Tables.standardErrors(fit), DenseGlm.errors(dense.classical())))
        .isLessThan(3e-7);
    assertThat(fit.summary().passes()).isLessThanOrEqualTo(mostPasses);
  }

  @ParameterizedTest
  @CsvSource({"0.5,2", "0.9,3"})
  void aQuantileIsOptimalAndHasTheErrorsOfAllRows(double tau, int features) {
    RegressionFit fit = regression("id", "y", features).quantile(tau).run();
    RegressionFit sorted = regression("y", "y", features).quantile(tau).run();

    double[] x = Tables.estimates(fit);
    double[] gradient = new double[x.length];
    List<double[]> kinks = new ArrayList<>();
    double objective = 0;
    for (double[] row : numbers("y")) {
      double[] weighted = Loops.vector(x.length, j -> row[5] * row[j]);
      double residual = row[4] - Dense.dot(x, Arrays.copyOf(row, x.length));
      objective += row[5] * residual * (residual < 0 ? tau - 1 : tau);
      if (Math.abs(residual) < 1e-8) {
        kinks.add(weighted);
      } else {
        Loops.addScaled(residual < 0 ? 1 - tau : -tau, weighted, gradient);
      }
    }
    assertThat(Optimality.violation(x, gradient, 0, 0, kinks, -tau, 1 - tau)).isLessThan(1e-6);
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-8));
    assertThat(Tables.estimates(sorted)).containsExactly(x, within(1e-7));
    assertThat(Dense.relativeError(Tables.standardErrors(fit), Tables.standardErrors(sorted)))
        .isLessThan(1e-5);
    assertThat(fit.summary().passes()).isLessThanOrEqualTo(3);
    assertThat(sorted.summary().passes()).isGreaterThan(6);
  }

  /** The sorted table misleads its pilot, and so sums the scores of all rows. */
  @Test
  void aMedianWithoutWeightsHasItsErrorsFromOnePass() {
    RegressionFit fit =
        Regression.of(table("id")).label("y").features("x", "z").quantile(0.5).run();
    RegressionFit sorted =
        Regression.of(table("y")).label("y").features("x", "z").quantile(0.5).run();

    assertThat(Dense.relativeError(Tables.standardErrors(fit), Tables.standardErrors(sorted)))
        .isLessThan(1e-6);
    assertThat(fit.summary().passes()).isEqualTo(1);
    assertThat(sorted.summary().passes()).isGreaterThan(6);
  }

  /** The fit goes through the wild row, which then has no part in the errors. */
  @Test
  void aWildFeatureLeavesAMedianTheErrorsThatUnitWeightsGiveIt() {
    Dataset<Row> wild = table("id").selectExpr("y", "x", "if(id = 60007, 1e9, z) as z", "1 as w");
    Regression median = Regression.of(wild).label("y").features("x", "z").quantile(0.5);

    double[] plain = Tables.standardErrors(median.run());

    assertThat(Dense.relativeError(plain, Tables.standardErrors(median.weight("w").run())))
        .isLessThan(1e-6);
  }

  @ParameterizedTest
  @CsvSource({"2", "3"})
  void aHuberFitIsOptimalAndHasTheErrorsOfAllRows(int features) {
    RegressionFit fit = regression("id", "y", features).huber(0.8).run();
    RegressionFit sorted = regression("y", "y", features).huber(0.8).run();

    double[] x = Tables.estimates(fit);
    double[] gradient = new double[x.length];
    double objective = 0;
    for (double[] row : numbers("y")) {
      double[] own = Arrays.copyOf(row, x.length);
      double residual = row[4] - Dense.dot(x, own);
      double slope = Math.max(-0.8, Math.min(0.8, residual));
      objective += row[5] * slope * (residual - slope / 2);
      Loops.addScaled(row[5] * slope, own, gradient);
    }
    assertThat(Loops.norm(gradient)).isLessThan(1e-3);
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-8));
    assertThat(Dense.relativeError(Tables.standardErrors(fit), Tables.standardErrors(sorted)))
        .isLessThan(1e-5);
    assertThat(fit.summary().passes()).isLessThanOrEqualTo(3);
  }

  @Test
  void aWildLabelChangesNoRobustFit() {
    Function<Double, Regression> filled =
        value ->
            Regression.of(
                    table("id")
                        .withColumn("y", functions.expr("if(id % 9973 = 7, " + value + "d, y)")))
                .label("y")
                .features("x", "z");

    assertThat(Tables.estimates(filled.apply(1e20).quantile(0.5).run()))
        .containsExactly(Tables.estimates(filled.apply(50.0).quantile(0.5).run()), within(1e-7));
    assertThat(Tables.estimates(filled.apply(1e20).huber(1).run()))
        .containsExactly(Tables.estimates(filled.apply(50.0).huber(1).run()), within(1e-7));
  }

  /** At a fit to the other rows, this row's mean overflows. */
  @ParameterizedTest
  @CsvSource({"7", "60007"})
  void aWildFeatureInThePilotOrBeyondItLeavesACountFitOptimal(int id) {
    double[][] rows = numbers("count");
    rows[id][1] = 1e4;
    Dataset<Row> table = table("id").withColumn("x", functions.expr("if(id = " + id + ", 1e4, x)"));

    double[] x =
        Tables.estimates(Regression.of(table).label("count").features("x").poisson().run());

    double[] gradient = new double[2];
    for (double[] row : rows) {
      Loops.addScaled(Math.exp(x[0] + x[1] * row[1]) - row[4], Arrays.copyOf(row, 2), gradient);
    }
    assertThat(Loops.norm(gradient)).isLessThan(1e-3);
  }

  @Test
  void rowsThatAreSeparatedFarFromThePilotAreStillFound() {
    RegressionFit fit =
        Regression.of(table("id").withColumn("count", functions.expr("count * (1 - rare)")))
            .label("count")
            .features(FEATURES)
            .poisson()
            .run();

    assertThat(fit.statistics().rows()).isEqualTo(ROWS - ROWS / 5_000);
  }
}
