package dev.fulcrum.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.Graphs;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(LocalSpark.class)
class KernelSketcherTest {
  @TempDir Path scratch;

  private static double kernel(Kernel kernel, double gamma, double[] x, double[] y) {
    double[] gaps =
        IntStream.range(0, x.length - 1).mapToDouble(j -> Math.abs(x[j] - y[j])).toArray();
    double r = gamma * Math.sqrt(3 * Dense.dot(gaps, gaps));
    return switch (kernel) {
      case GAUSSIAN -> Math.exp(-gamma * Dense.dot(gaps, gaps));
      case LAPLACIAN -> Math.exp(-gamma * Arrays.stream(gaps).sum());
      case MATERN -> (1 + r) * Math.exp(-r);
      case POLYNOMIAL -> Math.pow(gamma * Dense.dot(Arrays.copyOf(x, gaps.length), y) + 1, 3);
      case SINC ->
          Arrays.stream(gaps)
              .map(gap -> gap == 0 ? 1 : Math.sin(Math.PI * gamma * gap) / (Math.PI * gamma * gap))
              .reduce(1, (a, b) -> a * b);
    };
  }

  private static RealMatrix block(Kernel kernel, double gamma, double[][] xs, double[][] ys) {
    return new Array2DRowRealMatrix(
        Arrays.stream(xs)
            .map(x -> Arrays.stream(ys).mapToDouble(y -> kernel(kernel, gamma, x, y)).toArray())
            .toArray(double[][]::new));
  }

  private static double traceError(double[][] rows, double[][] landmarks, double gamma) {
    RealMatrix across = block(Kernel.GAUSSIAN, gamma, landmarks, rows);
    RealMatrix solved =
        new LUDecomposition(block(Kernel.GAUSSIAN, gamma, landmarks, landmarks), 0)
            .getSolver()
            .solve(across);
    return IntStream.range(0, rows.length)
        .mapToDouble(i -> 1 - across.getColumnVector(i).dotProduct(solved.getColumnVector(i)))
        .sum();
  }

  @ParameterizedTest
  @EnumSource(Kernel.class)
  void withEveryPointALandmarkItIsTheDenseGaussianProcess(Kernel kernel) throws IOException {
    for (int seed = 0; seed < 2; seed++) {
      double[][] train = Tables.gaussian(150, 4, seed);
      double[][] test = Tables.gaussian(30, 4, seed + 10);
      KernelFit fit =
          KernelSketcher.of(Tables.frame(train, 3))
              .label("y")
              .kernel(kernel)
              .gamma(0.7)
              .noStandardize()
              .landmarks(150)
              .l2(0.1)
              .run();
      String folder = scratch.resolve("model" + seed).toString();
      fit.model().save(LocalSpark.spark(), folder);
      List<double[]> found =
          Graphs.rows(
              KernelModel.load(LocalSpark.spark(), folder)
                  .predictWithVariance(Tables.frame(test, 2)));

      double mean = Arrays.stream(Dense.column(train, 3)).average().orElseThrow();
      var solver =
          new LUDecomposition(
                  block(kernel, 0.7, train, train)
                      .add(MatrixUtils.createRealIdentityMatrix(150).scalarMultiply(0.1)))
              .getSolver();
      RealVector centred = new ArrayRealVector(Dense.column(train, 3)).mapSubtract(mean);
      RealMatrix across = block(kernel, 0.7, test, train);
      for (int i = 0; i < test.length; i++) {
        RealVector weights = solver.solve(across.getRowVector(i));
        assertThat(found.get(i))
            .containsExactly(
                new double[] {
                  i,
                  mean + weights.dotProduct(centred),
                  kernel(kernel, 0.7, test[i], test[i]) - weights.dotProduct(across.getRowVector(i))
                },
                within(1e-8));
      }
      assertThat(fit.objective().orElseThrow())
          .isCloseTo(0.1 * centred.dotProduct(solver.solve(centred)), withinPercentage(1e-6));
    }
  }

  @Test
  void findsTinyClustersThatUniformLandmarksMissAndMeasuresItsError() {
    double[][] rows =
        Arrays.stream(Tables.gaussian(40_000, 3, 1))
            .map(row -> new double[] {row[0] / 2, row[1] / 2, 0})
            .toArray(double[][]::new);
    IntStream.range(0, 30).forEach(k -> rows[1_000 * k + 999][0] = 10 + 10 * (k % 6));
    KernelFit fit =
        KernelSketcher.of(Tables.frame(rows, 3))
            .exclude("y")
            .gamma(0.5)
            .noStandardize()
            .landmarks(60)
            .run();
    Map<Long, Double> chosen = Tables.bySourceRow(fit.landmarks());
    assertThat(fit.traceError())
        .isCloseTo(
            traceError(
                rows,
                chosen.keySet().stream().map(i -> rows[i.intValue()]).toArray(double[][]::new),
                0.5),
            withinPercentage(0.1))
        .isLessThan(3);
    assertThat(chosen.values().stream().mapToDouble(weight -> weight).sum())
        .isCloseTo(40_000, withinPercentage(5));
    assertThat(fit.evaluations()).isBetween(40_000L * 60, 40_000L * 60 * 3);
    assertThat(
            Tables.bySourceRow(
                KernelSketcher.of(Tables.frame(rows, 1))
                    .exclude("y")
                    .gamma(0.5)
                    .noStandardize()
                    .landmarks(60)
                    .run()
                    .landmarks()))
        .containsOnlyKeys(chosen.keySet());
  }

  @Test
  void aWeightIsARepeatAndUnitsDoNotMatter() {
    double[][] rows = Tables.gaussian(60, 3, 2);
    Dataset<Row> table = Tables.frame(rows, 2);
    Dataset<Row> moved = table.withColumn("x0", functions.expr("1e6 + 1e3 * x0"));
    KernelModel repeated =
        KernelSketcher.of(table.union(table.where("x1 > 0")))
            .label("y")
            .gamma(1)
            .l2(0.5)
            .run()
            .model();
    KernelModel weighted =
        KernelSketcher.of(moved.withColumn("w", functions.expr("if(x1 > 0, 2, 1)")))
            .label("y")
            .weight("w")
            .gamma(1)
            .l2(0.5)
            .run()
            .model();
    assertThat(Tables.values(weighted.predict(moved)))
        .containsExactly(Tables.values(repeated.predict(table)), within(1e-7));
  }

  @Test
  void rowsOfWeightZeroPlayNoPartInChoosingThePenalty() {
    Dataset<Row> table =
        Tables.frame(Tables.gaussian(400, 3, 4), 2)
            .withColumn("y", functions.expr("y + sin(2 * x0)"))
            .withColumn("w", functions.expr("if(x1 > 1, 1, 0)"));
    assertThat(
            KernelSketcher.of(table)
                .label("y")
                .weight("w")
                .gamma(3)
                .run()
                .model()
                .l2()
                .orElseThrow())
        .isCloseTo(
            KernelSketcher.of(table.where("w = 1"))
                .label("y")
                .exclude("w")
                .gamma(3)
                .run()
                .model()
                .l2()
                .orElseThrow(),
            withinPercentage(1e-6));
  }

  @Test
  void fewChosenLabelsInterpolateABandLimitedFunction() {
    double[][] rows =
        IntStream.range(0, 3_000)
            .mapToDouble(i -> 10 * Math.pow(i / 3_000.0, 3))
            .mapToObj(t -> new double[] {t, Math.sin(5 * t) + Math.cos(2 * t)})
            .toArray(double[][]::new);
    Dataset<Row> table = Tables.frame(rows, 2);
    KernelFit chosen =
        KernelSketcher.of(table)
            .label("y")
            .kernel(Kernel.SINC)
            .gamma(2)
            .noStandardize()
            .landmarks(50)
            .select();
    assertThat(chosen.size()).isEqualTo(50);
    KernelModel model =
        KernelSketcher.of(chosen.landmarks())
            .label("y")
            .kernel(Kernel.SINC)
            .gamma(2)
            .noStandardize()
            .run()
            .model();
    assertThat(Tables.values(model.predict(table)))
        .containsExactly(Dense.column(rows, 1), within(1e-3));
  }

  @Test
  void theFeaturesProductsAreTheKernel() {
    double[][] rows = Tables.gaussian(20, 3, 3);
    KernelModel model =
        KernelSketcher.of(Tables.frame(rows, 2)).exclude("y").noStandardize().run().model();
    RealMatrix z =
        new Array2DRowRealMatrix(
            Graphs.rows(model.features(Tables.frame(rows, 2)).drop("source_row"))
                .toArray(double[][]::new));
    assertThat(
            z.multiply(z.transpose())
                .subtract(block(Kernel.GAUSSIAN, model.gamma(), rows, rows))
                .getNorm())
        .isLessThan(1e-10);
    assertThatThrownBy(() -> model.predict(Tables.frame(rows, 2)))
        .hasMessageContaining("without a label(...)");
  }
}
