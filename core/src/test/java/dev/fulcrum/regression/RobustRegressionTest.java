package dev.fulcrum.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.fulcrum.Certificate;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each fit is checked by its optimality conditions, or against a search that shares no code with
 * it.
 */
@ExtendWith(LocalSpark.class)
class RobustRegressionTest {
  /** Three features, the first in milliseconds since 1970, and a label with heavy-tailed noise. */
  static double[][] problem(int count, long seed) {
    double[][] rows = Tables.heavyTailed(count, 4, seed);
    Random random = new Random(seed);
    for (double[] row : rows) {
      row[0] = Math.rint(1.7e12 + 1e9 * random.nextDouble());
      row[3] =
          3
              + (row[0] - 1.7e12) / 1e9
              + 2 * row[1]
              - row[2]
              + random.nextGaussian() / (0.05 + random.nextDouble());
    }
    return rows;
  }

  static double[] residuals(double[][] rows, double[] x) {
    return Arrays.stream(Dense.withIntercept(rows))
        .mapToDouble(row -> row[x.length] - Dense.dot(x, row))
        .toArray();
  }

  static Stream<Arguments> smoothLosses() {
    DoubleUnaryOperator huber = r -> Math.abs(r) <= 0.8 ? r * r / 2 : 0.8 * (Math.abs(r) - 0.4);
    return LongStream.of(1, 2)
        .boxed()
        .flatMap(
            seed ->
                Stream.of(
                    Arguments.of(
                        seed, (UnaryOperator<Regression>) fit -> fit.huber(0.8), huber, 0, 0),
                    Arguments.of(
                        seed, (UnaryOperator<Regression>) fit -> fit.huber(0.8), huber, 3_000, 500),
                    Arguments.of(
                        seed,
                        (UnaryOperator<Regression>) fit -> fit.lp(1.5),
                        (DoubleUnaryOperator) r -> Math.pow(Math.abs(r), 1.5),
                        0,
                        0),
                    Arguments.of(
                        seed,
                        (UnaryOperator<Regression>) fit -> fit.lp(3),
                        (DoubleUnaryOperator) r -> Math.pow(Math.abs(r), 3),
                        0,
                        0),
                    Arguments.of(
                        seed,
                        (UnaryOperator<Regression>) fit -> fit.quantile(0.8),
                        (DoubleUnaryOperator) r -> r * (r < 0 ? -0.2 : 0.8),
                        900,
                        300),
                    Arguments.of(
                        seed,
                        (UnaryOperator<Regression>) fit -> fit,
                        (DoubleUnaryOperator) r -> r * r,
                        90_000,
                        2_000),
                    Arguments.of(
                        seed,
                        (UnaryOperator<Regression>) fit -> fit,
                        (DoubleUnaryOperator) r -> r * r,
                        0,
                        50_000)));
  }

  @ParameterizedTest
  @MethodSource("smoothLosses")
  void noOtherSolverFindsALowerObjective(
      long seed, UnaryOperator<Regression> loss, DoubleUnaryOperator value, double l1, double l2) {
    double[][] rows = problem(4_000, seed);
    RegressionFit fit =
        loss.apply(Regression.of(Tables.frame(rows, 3)).label("y")).l1(l1).l2(l2).run();
    ToDoubleFunction<double[]> objective =
        x ->
            Arrays.stream(residuals(rows, x)).map(value).sum()
                + Arrays.stream(x).skip(1).map(c -> l1 * Math.abs(c) + l2 * c * c).sum();
    double[] x = Tables.estimates(fit);
    assertThat(fit.objective()).isCloseTo(objective.applyAsDouble(x), withinPercentage(1e-7));

    // Nelder and Mead's search, in units in which the timestamps are centred and scaled.
    var best =
        new SimplexOptimizer(1e-12, 0)
            .optimize(
                new MaxEval(20_000),
                new ObjectiveFunction(
                    y ->
                        objective.applyAsDouble(
                            new double[] {
                              x[0] + y[0] - 1_700.5 * y[1],
                              x[1] + y[1] / 1e9,
                              x[2] + y[2],
                              x[3] + y[3]
                            })),
                GoalType.MINIMIZE,
                new InitialGuess(new double[] {0.1, -0.1, 0.1, 0.1}),
                new NelderMeadSimplex(4, 0.3));
    assertThat(fit.objective()).isLessThan(best.getValue() * (1 + 1e-8));
  }

  @ParameterizedTest
  @CsvSource({"1,60000", "2,60000", "3,300"})
  void quantileFitsMeetTheOptimalityConditions(long seed, int count) {
    double[][] rows = problem(count, seed);
    double[] quantiles = {0.05, 0.5, 0.9};
    List<RegressionFit> fits =
        Regression.of(Tables.frame(rows, 3)).label("y").seed(seed).runQuantiles(quantiles);
    double[][] basis =
        Dense.basis(
            Dense.withIntercept(
                Arrays.stream(rows)
                    .map(row -> new double[] {row[0] - 1.7e12, row[1], row[2]})
                    .toArray(double[][]::new)));
    for (int k = 0; k < quantiles.length; k++) {
      // The fit passes through four rows, whose subgradients must be able to cancel all the
      // others'.
      double tau = quantiles[k];
      double[] r = residuals(rows, Tables.estimates(fits.get(k)));
      List<Integer> order =
          IntStream.range(0, count)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> Math.abs(r[i])))
              .toList();
      double[] pull = new double[4];
      order.stream()
          .skip(4)
          .forEach(
              i -> Arrays.setAll(pull, j -> pull[j] - basis[i][j] * (r[i] < 0 ? tau - 1 : tau)));
      RealMatrix through =
          MatrixUtils.createRealMatrix(
              order.stream().limit(4).map(i -> basis[i]).toArray(double[][]::new));
      assertThat(Arrays.stream(MatrixUtils.inverse(through.transpose()).operate(pull)).boxed())
          .allMatch(share -> share > tau - 1 - 1e-6 && share < tau + 1e-6);
    }
  }

  @Test
  void aWeightCountsAsThatManyCopies() {
    double[][] rows = problem(900, 1);
    Dataset<Row> weighted = Tables.frame(rows, 2).selectExpr("*", "pmod(hash(x1), 4) as w");
    Dataset<Row> copies =
        weighted.selectExpr("*", "explode(array_repeat(1, w)) as copy").drop("w", "copy");
    for (UnaryOperator<Regression> loss :
        List.<UnaryOperator<Regression>>of(
            fit -> fit.quantile(0.3), fit -> fit.huber(1), fit -> fit.lp(3), fit -> fit.l1(500))) {
      assertThat(loss.apply(Regression.of(weighted).label("y").weight("w")).run().objective())
          .isCloseTo(
              loss.apply(Regression.of(copies).label("y")).run().objective(),
              withinPercentage(1e-6));
    }
  }

  @Test
  void fitsTiesExactLabelsAndDependentColumns() {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(0, 50_000, 1, 2)
            .selectExpr(
                "id % 7 as a",
                "2 * (id % 7) as twice",
                "if(pmod(hash(id), 5) = 0, 9, 0) as mostlyZero",
                "3 * (id % 7) + 1 as exact");
    RegressionFit tied =
        Regression.of(table).features("a", "twice").label("mostlyZero").quantile(0.5).run();

    assertThat(Tables.estimates(tied)).containsExactly(new double[3], within(1e-7));
    // Four fifths of the residuals tie at zero. Huber's optimum then lifts the fit by δ/4, where
    // their pull balances the outliers'.
    RegressionFit huber =
        Regression.of(table).features("a", "twice").label("mostlyZero").huber().run();
    double delta = huber.delta().orElseThrow();
    double outliers = (double) table.where("mostlyZero > 0").count();
    double lift = delta * outliers / (50_000 - outliers);
    assertThat(delta).isBetween(Double.MIN_NORMAL, 7.0);
    assertThat(huber.objective())
        .isCloseTo(
            (50_000 - outliers) * lift * lift / 2 + outliers * delta * (9 - lift - delta / 2),
            withinPercentage(0.01));
    assertThat(
            Tables.estimates(
                Regression.of(table).features("a", "twice").label("exact").lp(3).run()))
        .containsExactly(new double[] {1, 3, 0}, within(1e-10));
  }

  @Test
  void lossesThatAreNotConvexShrugOffOutliersAndSayThatTheyAreLocal() {
    double[][] rows = Tables.gaussian(3_000, 3, 1);
    IntStream.range(0, rows.length)
        .forEach(
            i -> rows[i][2] = rows[i][0] - rows[i][1] + 0.1 * rows[i][2] + (i % 4 == 0 ? 50 : 0));

    for (UnaryOperator<Regression> loss :
        List.<UnaryOperator<Regression>>of(Regression::tukey, fit -> fit.lp(0.5))) {
      RegressionFit fit = loss.apply(Regression.of(Tables.frame(rows, 2)).label("y")).run();
      assertThat(Tables.estimates(fit)).containsExactly(new double[] {0, 1, -1}, within(0.015));
      assertThat(fit.summary().warnings()).singleElement().asString().contains("local optimum");
    }
  }

  @ParameterizedTest
  @CsvSource({"1000,1,999999999", "24,10,0"})
  void theDefaultDeltaFollowsTheNoiseDespiteSentinelsOrFewRows(
      int count, int features, double sentinel) {
    double[][] rows = Tables.gaussian(count, features + 1, 1);
    IntStream.range(0, count / 20).forEach(i -> rows[20 * i][features] += sentinel);
    assertThat(Regression.of(Tables.frame(rows, 2)).label("y").huber().run().delta().orElseThrow())
        .isBetween(0.7, 2.7);
  }

  @Test
  void aPenaltyMayLeaveOnlyTheIntercept() {
    for (long seed = 0; seed < 6; seed++) {
      double[] x =
          Tables.estimates(
              Regression.of(Tables.frame(Tables.heavyTailed(200, 3, seed), 1))
                  .label("y")
                  .huber(1)
                  .l1(1e9)
                  .run());
      assertThat(x).endsWith(0, 0);
    }
  }

  @Test
  void aSketchAloneComesNearTheOptimumAndReportsItsTrueLoss() {
    Dataset<Row> table = Tables.frame(problem(30_000, 1), 2);
    for (UnaryOperator<Regression> loss :
        List.<UnaryOperator<Regression>>of(
            fit -> fit.quantile(0.7), fit -> fit.huber(2), fit -> fit.lp(3))) {
      RegressionFit sketched =
          loss.apply(Regression.of(table).label("y")).solver(Solver.SKETCH).rows(1_500).run();
      assertThat(
              sketched.objective() / loss.apply(Regression.of(table).label("y")).run().objective())
          .isStrictlyBetween(1.0, 1.03);
      assertThat(sketched.certificate().orElseThrow().kind()).isEqualTo(Certificate.Kind.PROBED);
    }
  }
}
