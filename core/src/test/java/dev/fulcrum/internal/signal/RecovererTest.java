package dev.fulcrum.internal.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.Signal;
import dev.fulcrum.testing.Tables;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.util.Combinations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RecovererTest {
  private static final List<RecoveryGoal.Strategy> FAST =
      List.of(
          RecoveryGoal.Strategy.L1,
          RecoveryGoal.Strategy.IHT,
          RecoveryGoal.Strategy.OMP,
          RecoveryGoal.Strategy.COSAMP,
          RecoveryGoal.Strategy.SP);

  static MatrixOperator operator(double[][] rows) {
    return new MatrixOperator(
        MatrixOperator.Rows.of(
            List.of(
                DenseMatrix.wrap(
                    Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(),
                    rows.length,
                    rows[0].length))),
        rows[0].length - 1);
  }

  static RecoveryGoal goal(
      RecoveryGoal.Strategy method, int length, int sparsity, double bound, double penalty) {
    return new RecoveryGoal(method, sparsity, bound, penalty, Loops.vector(length, j -> 1), 20_000);
  }

  private static RecoveryOutcome solve(
      double[][] rows, RecoveryGoal.Strategy method, int sparsity, double bound, double penalty) {
    return Recoverer.solve(
        operator(rows), goal(method, rows[0].length - 1, sparsity, bound, penalty));
  }

  @Test
  void everyMethodFindsWhatExhaustiveSearchFinds() {
    for (int seed = 0; seed < 10; seed++) {
      double[] x = Signal.sparse(40, 2, seed);
      double[][] rows = Signal.measured(Tables.gaussian(28, 40, seed), x, 0, seed);
      double[] oracle = solve(rows, RecoveryGoal.Strategy.L0, 0, 0, 0).x();
      assertThat(oracle).containsExactly(x, within(1e-12));
      for (RecoveryGoal.Strategy method : FAST) {
        assertThat(solve(rows, method, 2, 0, 0).x())
            .as("%s %d", method, seed)
            .containsExactly(oracle, within(1e-12));
      }
    }
  }

  @Test
  void exhaustiveSearchSucceedsWithOneMeasurementToSpare() {
    double[] x = Signal.sparse(16, 4, 1);
    assertThat(
            solve(
                    Signal.measured(Tables.gaussian(5, 16, 1), x, 0, 1),
                    RecoveryGoal.Strategy.L0,
                    0,
                    0,
                    0)
                .x())
        .containsExactly(x, within(1e-9));
    assertThatThrownBy(() -> solve(Tables.gaussian(30, 201, 1), RecoveryGoal.Strategy.L0, 9, 0, 0))
        .hasMessageContaining("Cannot try every 9 of 200");
  }

  @Test
  void theErrorGrowsInProportionToTheNoise() {
    double[] x =
        Arrays.stream(Signal.sparse(400, 10, 1)).map(value -> value + Math.signum(value)).toArray();
    for (RecoveryGoal.Strategy method : FAST) {
      double[] ratios =
          DoubleStream.of(1e-4, 1e-3, 1e-2, 1e-1)
              .map(
                  noise -> {
                    RecoveryOutcome outcome =
                        solve(
                            Signal.measured(Tables.gaussian(150, 400, 2), x, noise, 3),
                            method,
                            10,
                            noise * RecoveryGoal.noiseNorm(150),
                            0);
                    assertThat(outcome.fits() && outcome.settled()).as("%s", method).isTrue();
                    return Dense.relativeError(outcome.x(), x) / noise;
                  })
              .sorted()
              .toArray();
      assertThat(ratios[3]).as("%s", method).isLessThan(0.3).isLessThan(1.1 * ratios[0]);
    }
  }

  @Test
  void theLassoMeetsItsOptimalityConditionsOnCorrelatedAndRepeatedColumns() {
    for (int seed = 0; seed < 10; seed++) {
      double[][] rows = Tables.heavyTailed(30 + 10 * seed, 61, seed);
      for (double[] row : rows) {
        row[1] = row[0];
        row[2] = 0;
        row[3] *= 1e4;
      }
      double[] x = solve(rows, RecoveryGoal.Strategy.L1, 0, 0, 3).x();
      for (int j = 0; j < x.length; j++) {
        int column = j;
        double correlation =
            Arrays.stream(rows)
                .mapToDouble(row -> row[column] * (row[60] - Dense.dot(x, row)))
                .sum();
        assertThat(correlation)
            .isCloseTo(3 * Math.signum(x[j]), within(x[j] == 0 ? 3 + 1e-6 : 1e-4));
      }
    }
  }

  @Test
  void basisPursuitHasTheLinearProgramsOptimumEvenWithTies() {
    for (int seed = 0; seed < 30; seed++) {
      double[][] signs =
          Arrays.stream(Tables.gaussian(8, 20, seed))
              .map(row -> Arrays.stream(row).map(Math::signum).toArray())
              .toArray(double[][]::new);
      double[][] rows =
          Signal.measured(
              signs, Arrays.stream(Signal.sparse(20, 5, seed)).map(Math::signum).toArray(), 0, 0);
      var constraints =
          Arrays.stream(rows)
              .map(
                  row ->
                      new LinearConstraint(
                          Loops.vector(40, j -> j < 20 ? row[j] : -row[j - 20]),
                          Relationship.EQ,
                          row[20]))
              .toList();
      double optimum =
          new SimplexSolver()
              .optimize(
                  new LinearObjectiveFunction(Loops.vector(40, j -> 1), 0),
                  new LinearConstraintSet(constraints),
                  new NonNegativeConstraint(true))
              .getValue();
      RecoveryOutcome outcome = solve(rows, RecoveryGoal.Strategy.L1, 0, 0, 0);
      assertThat(outcome.settled()).isTrue();
      assertThat(Dense.squaredResidual(rows, outcome.x())).isLessThan(1e-20);
      assertThat(Arrays.stream(outcome.x()).map(Math::abs).sum()).isCloseTo(optimum, within(1e-8));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"IHT", "OMP", "COSAMP", "SP"})
  void greedyMethodsIgnoreTheUnitsOfColumnsAndSurviveAGenerousSparsity(
      RecoveryGoal.Strategy method) {
    double[] x = Signal.sparse(200, 6, 4);
    double[][] rows = Signal.measured(Tables.gaussian(100, 200, 4), x, 0, 4);
    Arrays.stream(rows)
        .forEach(row -> IntStream.range(0, 200).forEach(j -> row[j] *= Math.pow(10, j % 19 - 9)));
    double[] found = solve(rows, method, 9, 0, 0).x();
    assertThat(Signal.support(found)).containsExactly(Signal.support(x));
    assertThat(Loops.vector(200, j -> found[j] * Math.pow(10, j % 19 - 9)))
        .containsExactly(x, within(1e-10));
  }

  @ParameterizedTest
  @EnumSource(names = {"IHT", "OMP", "COSAMP", "SP"})
  void aSignalThatIsNotSparseEnoughDoesNotFit(RecoveryGoal.Strategy method) {
    assertThat(
            solve(
                    Signal.measured(Tables.gaussian(40, 200, 5), Signal.sparse(200, 30, 5), 0, 5),
                    method,
                    30,
                    0,
                    0)
                .fits())
        .isFalse();
  }

  @Test
  void splittingAgreesWithTheHomotopyOnTheSameMatrix() {
    Grid grid = new Grid(1, 150);
    for (int seed = 0; seed < 5; seed++) {
      int[] indices = new Random(seed).ints(0, 150).distinct().limit(60).toArray();
      double[][] matrix =
          Arrays.stream(indices)
              .mapToObj(k -> Loops.vector(150, t -> Signal.cosine(150, k, t)))
              .toArray(double[][]::new);
      for (double[] setting :
          new double[][] {{0, 0, 0, 1e-10}, {0.01, 0.08, 0, 5e-3}, {0.01, 0, 0.02, 1e-4}}) {
        double[][] rows = Signal.measured(matrix, Signal.sparse(150, 10, seed), setting[0], seed);
        RecoveryGoal goal = goal(RecoveryGoal.Strategy.L1, 150, 0, setting[1], setting[2]);
        RecoveryOutcome outcome =
            Recoverer.solve(
                new SampledOperator(
                    grid, Ffts.cosine(grid), Transform.IDENTITY, indices, Dense.column(rows, 150)),
                goal);
        assertThat(outcome.fits() && outcome.settled()).isTrue();
        assertThat(Dense.relativeError(outcome.x(), Recoverer.solve(operator(rows), goal).x()))
            .isLessThan(setting[3]);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 7", "1, 64", "1, 101", "16, 16", "13, 22", "3, 40", "9, 1"})
  void transformsKeepNormsAndUndoThemselves(int height, int width) {
    Grid grid = new Grid(height, width);
    double[] x = Tables.gaussian(1, grid.length(), 1)[0];
    for (Transform transform : List.of(Ffts.cosine(grid), Ffts.fourier(grid), Wavelets.of(grid))) {
      double[] coefficients = transform.forward(x.clone());
      assertThat(Loops.norm(coefficients)).isCloseTo(Loops.norm(x), within(1e-12));
      assertThat(transform.inverse(coefficients)).containsExactly(x, within(1e-12));
    }
    int last = grid.length() * 2 / 3;
    assertThat(SampledOperator.measure(Ffts.fourier(grid), x, new int[] {last}))
        .containsExactly(Signal.fourier(x, width, last), within(1e-11));
    assertThat(Ffts.cosine(grid).forward(x.clone())[last])
        .isCloseTo(
            Dense.dot(
                x,
                Loops.vector(
                    x.length,
                    t ->
                        Signal.cosine(height, last / width, t / width)
                            * Signal.cosine(width, last % width, t % width))),
            within(1e-12));
  }

  @Test
  void waveletsSeeNoDetailInACubic() {
    double[] details =
        Arrays.copyOfRange(
            Wavelets.of(new Grid(1, 64))
                .forward(Loops.vector(64, t -> Math.pow(t / 64.0, 3) - t / 64.0)),
            32,
            61);
    assertThat(details).containsExactly(new double[29], within(1e-13));
  }

  @Test
  void diagnosesSpikesAndSines() {
    double[][] rows =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    Loops.vector(
                        17,
                        j -> j < 8 ? (i == j ? 5 : 0) : Integer.bitCount(i & (j - 8)) % 2 * 2 - 1))
            .toArray(double[][]::new);
    Incoherence found = new Incoherence(operator(rows));
    assertThat(found.coherence()).isCloseTo(1 / Math.sqrt(8), within(1e-12));
    assertThat(found.guaranteedSparsity()).isEqualTo(1);
    // Two spikes are a sum of four Walsh functions.
    assertThat(found.kruskalRank(8)).hasValue(5);
    assertThat(new Incoherence(operator(Tables.gaussian(6, 13, 1))).kruskalRank(6)).hasValue(6);
  }

  @Test
  void theIsometryBoundIsBelowTheTrueConstantAndNearIt() {
    for (int seed = 0; seed < 5; seed++) {
      double[][] rows = Tables.gaussian(9, 13, seed);
      List<RealVector> columns =
          IntStream.range(0, 12)
              .mapToObj(j -> new ArrayRealVector(Dense.column(rows, j)).unitVector())
              .toList();
      double truth = 0;
      for (int[] set : new Combinations(12, 4)) {
        double[] spectrum =
            new EigenDecomposition(
                    new Array2DRowRealMatrix(
                        Arrays.stream(set)
                            .mapToObj(
                                a ->
                                    Arrays.stream(set)
                                        .mapToDouble(b -> columns.get(a).dotProduct(columns.get(b)))
                                        .toArray())
                            .toArray(double[][]::new)))
                .getRealEigenvalues();
        truth = Math.max(truth, Math.max(spectrum[0] - 1, 1 - spectrum[3]));
      }
      assertThat(new Incoherence(operator(rows)).isometryBound(4))
          .isBetween(0.8 * truth, truth + 1e-12);
    }
  }
}
