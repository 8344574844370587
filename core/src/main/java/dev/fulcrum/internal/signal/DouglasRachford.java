package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Basis pursuit and the lasso for an operator with orthonormal rows, by Douglas and Rachford's
 * splitting: a soft threshold and a projection onto the measurements, in turn. An iteration is one
 * transform each way, and memory is a few signals however large the support.
 */
final class DouglasRachford {
  /** The threshold is this many times the mean size of an entry, which is learned at the start. */
  private static final double THRESHOLD = 2;

  private static final int LEARNING_ITERATIONS = 100;
  private static final int PERIOD = 10;

  /**
   * Once x is sparse, the threshold falls with the steps, or its least entries would take thousands
   * of them to rise above it.
   */
  private static final double CLOSING = 30;

  /**
   * The share of ‖x‖₁ by which the two steps may disagree: in general, under noise, and once x
   * proves not to be sparse.
   */
  private static final double TOLERANCE = 1e-8;

  private static final double NOISY_TOLERANCE = 1e-4;
  private static final double DENSE_TOLERANCE = 5e-3;
  private static final double DENSE = 0.9;

  private final RecoveryWorkspace problem;
  private final RecoveryGoal goal;
  private final double[] weights;
  private final int measurements;

  DouglasRachford(RecoveryWorkspace problem, int measurements) {
    this.problem = problem;
    this.goal = problem.goal;
    this.weights = goal.weights();
    this.measurements = measurements;
  }

  double[] solve() {
    double[] v = problem.correlations.clone();
    if (goal.penalty() > 0
        ? IntStream.range(0, v.length).allMatch(j -> Math.abs(v[j]) <= goal.penalty() * weights[j])
        : problem.size <= goal.bound()) {
      return new double[v.length];
    }
    double threshold = THRESHOLD * norm(v) / Loops.dot(weights, weights);
    double nextTry = 0.01;
    double moved = Double.POSITIVE_INFINITY;
    for (int iteration = 1; ; iteration++) {
      double[] sparse = shrink(v, threshold);
      if (iteration % PERIOD == 0) {
        threshold = relearn(v, sparse, threshold, iteration, moved);
      }
      double[] fitted = fit(Loops.vector(v.length, j -> 2 * sparse[j] - v[j]), threshold);
      double[] step = Loops.vector(v.length, j -> fitted[j] - sparse[j]);
      Loops.addScaled(1, step, v);
      double gap = norm(step) / Math.max(Double.MIN_NORMAL, norm(fitted));
      moved = Loops.norm(step);
      if (!problem.proceed(moved)) {
        return sparse;
      }
      if (goal.penalty() > 0 || goal.bound() > 0) {
        if (gap <= (goal.penalty() > 0 ? NOISY_TOLERANCE / 100 : NOISY_TOLERANCE)
            && goal.accepts(problem.operator.residual(sparse).norm(), problem.size)) {
          return sparse;
        }
        continue;
      }
      int[] support = SparseVectors.support(sparse);
      if (support.length >= DENSE * measurements) {
        if (gap <= DENSE_TOLERANCE) {
          return fitted;
        }
      } else if (gap <= nextTry) {
        // The support settles long before the values converge, so try least squares on it.
        double[] polished = problem.polish(support, SparseVectors.gather(sparse, support));
        if (problem.isExact(problem.operator.residual(polished).norm()) || gap <= TOLERANCE) {
          return polished;
        }
        nextTry = gap / 10;
      }
    }
  }

  private double[] shrink(double[] v, double threshold) {
    return Loops.vector(
        v.length,
        j ->
            Math.abs(v[j]) <= threshold * weights[j]
                ? 0
                : v[j] - Math.copySign(threshold * weights[j], v[j]));
  }

  /**
   * Moves x towards the measurements: into the noise's ball, or as far as the lasso's loss pays
   * for.
   */
  private double[] fit(double[] x, double threshold) {
    Operator.Residual residual = problem.operator.residual(x);
    double share =
        goal.penalty() > 0
            ? threshold / (threshold + goal.penalty())
            : residual.norm() > goal.bound() ? 1 - goal.bound() / residual.norm() : 0;
    Loops.addScaled(share, residual.correlations(), x);
    return x;
  }

  /** Returns a better threshold, and changes v so that it shrinks to the same point. */
  private double relearn(
      double[] v, double[] sparse, double threshold, int iteration, double moved) {
    double[] dual = Loops.vector(v.length, j -> (v[j] - sparse[j]) / threshold);
    double squares = Math.max(Double.MIN_NORMAL, Loops.dot(dual, dual));
    boolean closesIn =
        goal.bound() + goal.penalty() == 0
            && 2 * SparseVectors.support(sparse).length < measurements
            && CLOSING * moved < threshold * Math.sqrt(squares);
    double next =
        closesIn
            ? Math.max(threshold / 2, CLOSING * moved / Math.sqrt(squares))
            : iteration <= LEARNING_ITERATIONS
                ? Math.max(threshold / 10, THRESHOLD * norm(sparse) / squares)
                : threshold;
    Arrays.setAll(v, j -> sparse[j] + next * dual[j]);
    return next;
  }

  private double norm(double[] x) {
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      sum += weights[j] * Math.abs(x[j]);
    }
    return sum;
  }
}
