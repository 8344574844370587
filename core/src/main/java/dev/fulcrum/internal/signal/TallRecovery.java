package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.solve.LeastSquares;
import dev.fulcrum.internal.solve.QrFactor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * Recovery from far more measurements than unknowns. The support is found on a sketch. One pass
 * then gives all that is needed to solve on those columns over all rows, and to see whether any
 * other column should join them.
 */
public final class TallRecovery {
  private static final int MOST_PASSES = 10;
  private static final int LEAST_NEWCOMERS = 16;

  /**
   * On a sketch of 32 rows a column, the true signal leaves about this much more than the least
   * residual.
   */
  private static final double SKETCH_EXCESS = 1.03;

  private TallRecovery() {}

  /** Solves, given the factor of a sketch of [A b]. */
  public static RecoveryOutcome solve(QrFactor sketch, MatrixOperator all, RecoveryGoal goal) {
    int length = all.length();
    double[] leastSquares = Arrays.copyOf(new LeastSquares(sketch).solve().v(), length);
    MatrixOperator small = MatrixOperator.of(sketch);
    Operator.Residual start = small.residual(new double[length]);
    double bound = Math.max(goal.bound(), SKETCH_EXCESS * small.residual(leastSquares).norm());
    RecoveryOutcome outcome =
        Recoverer.solve(small, goal.with(goal.bound() > 0 ? bound : 0, goal.penalty()));
    List<Double> history = new ArrayList<>(outcome.history());
    int[] columns = SparseVectors.support(outcome.x());
    for (int pass = 1; outcome.settled(); pass++) {
      Restricted restricted =
          new Restricted(all.expand(outcome.x(), columns), outcome.x(), columns);
      RecoveryOutcome refit = Recoverer.solve(restricted, goal.on(columns));
      history.addAll(refit.history());
      double[] x = SparseVectors.scatter(length, columns, refit.x());
      int[] newcomers =
          newcomers(
              restricted.correlations(refit.x()),
              small.columnNorms(),
              columns,
              refit,
              goal,
              start.norm());
      boolean idle =
          goal.method() != RecoveryGoal.Strategy.L1
              && pass > 1
              && refit.residual() >= outcome.residual() * (1 - 1e-9);
      boolean done = newcomers.length == 0 || idle;
      outcome =
          new RecoveryOutcome(
              x,
              refit.residual(),
              refit.settled() && (done || pass < MOST_PASSES),
              refit.fits(),
              history);
      if (done) {
        break;
      }
      columns = SparseVectors.union(columns, newcomers);
    }
    return outcome;
  }

  /** The other columns that the optimum over all rows may need. */
  private static int[] newcomers(
      double[] correlations,
      double[] norms,
      int[] columns,
      RecoveryOutcome refit,
      RecoveryGoal goal,
      double size) {
    double[] weights = goal.weights();
    IntToDoubleFunction toBeat;
    if (!refit.fits()) {
      toBeat = j -> 0;
    } else if (goal.bound() + goal.penalty() == 0) {
      return new int[0];
    } else if (goal.method() == RecoveryGoal.Strategy.L1) {
      // The lasso's optimality condition: no column outside the support correlates with the
      // residual more than those in it.
      double level =
          goal.penalty() > 0
              ? goal.penalty()
              : Arrays.stream(columns)
                  .mapToDouble(j -> Math.abs(correlations[j]) / weights[j])
                  .max()
                  .orElse(Double.POSITIVE_INFINITY);
      toBeat = j -> level * weights[j];
    } else {
      // Admit any column that would lower the residual more than the weakest in the support does.
      double weakest =
          Arrays.stream(SparseVectors.support(refit.x()))
              .mapToDouble(k -> Math.abs(refit.x()[k]) * norms[columns[k]])
              .min()
              .orElse(Double.POSITIVE_INFINITY);
      toBeat = j -> weakest * norms[j] / 2;
    }
    return Loops.largest(
        correlations.length,
        Math.max(LEAST_NEWCOMERS, columns.length),
        j ->
            Arrays.binarySearch(columns, j) >= 0 || norms[j] == 0
                ? 0
                : (Math.abs(correlations[j]) - toBeat.applyAsDouble(j)) / norms[j] - 1e-10 * size);
  }

  /**
   * Some columns over all rows, expanded around a signal that nearly fits, so that no digits
   * cancel.
   */
  private static final class Restricted implements Operator {
    private final MatrixOperator.RowExpansion expansion;
    private final int[] columns;
    private final double[] centre;
    private final List<double[]> gram;

    Restricted(MatrixOperator.RowExpansion expansion, double[] x, int[] columns) {
      this.expansion = expansion;
      this.columns = columns;
      this.centre = SparseVectors.gather(x, columns);
      this.gram =
          expansion.gramColumns().stream()
              .map(column -> SparseVectors.gather(column, columns))
              .toList();
    }

    /** The correlations of all columns with the residual. */
    double[] correlations(double[] x) {
      double[] at = expansion.residual().correlations();
      double[] correlations =
          Loops.combine(
              expansion.gramColumns(), Loops.vector(x.length, k -> centre[k] - x[k]), at.length);
      Loops.addScaled(1, at, correlations);
      return correlations;
    }

    @Override
    public int length() {
      return columns.length;
    }

    @Override
    public Residual residual(double[] x) {
      double[] change = Loops.vector(x.length, k -> x[k] - centre[k]);
      double[] before = SparseVectors.gather(expansion.residual().correlations(), columns);
      double[] after = SparseVectors.gather(correlations(x), columns);
      return new Residual(
          Math.sqrt(
              Math.max(
                  0,
                  Math.pow(expansion.residual().norm(), 2)
                      - Loops.dot(change, before)
                      - Loops.dot(change, after))),
          after);
    }

    @Override
    public double[] normalTimes(double[] x) {
      return Loops.combine(gram, x, x.length);
    }

    @Override
    public List<double[]> gramColumns(int[] chosen) {
      return Arrays.stream(chosen).mapToObj(gram::get).toList();
    }

    @Override
    public double productCost() {
      return Math.pow(length(), 2);
    }

    @Override
    public double[] columnNorms() {
      return Loops.vector(length(), k -> Math.sqrt(gram.get(k)[k]));
    }
  }
}
