package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;

/**
 * The algorithms that choose a support by correlation. They treat all columns as if of norm 1. They
 * are orthogonal matching pursuit (Tropp and Gilbert, 2007), CoSaMP (Needell and Tropp, 2009),
 * subspace pursuit (Dai and Milenkovic, 2009) and iterative hard thresholding (Blumensath and
 * Davies, 2009).
 */
final class GreedyPursuit {
  /** CoSaMP and subspace pursuit stop after this many iterations in a row without a better fit. */
  private static final int PATIENCE = 3;

  /** Thresholding refits once its support has stood for this many iterations. */
  private static final int STEADY = 5;

  private static final double PROGRESS = 1 - 1e-9;

  private GreedyPursuit() {}

  /** Orthogonal matching pursuit: adds the best column, and updates the factor. */
  static double[] matchingPursuit(RecoveryWorkspace problem) {
    RecoveryGoal goal = problem.goal;
    ActiveSet active = new ActiveSet();
    BitSet tried = new BitSet();
    while (true) {
      int[] support = active.members();
      double[] values = active.solve(SparseVectors.gather(problem.correlations, support));
      double[] gradient = problem.gradient(support, values);
      double residual = problem.residual(support, values, gradient);
      IntToDoubleFunction promise = j -> tried.get(j) ? 0 : problem.normalized(gradient, j);
      int[] best = Loops.largest(problem.length, 1, promise);
      boolean enough =
          goal.sparsity() > 0 ? support.length == goal.sparsity() : residual <= goal.bound();
      if (enough || best.length == 0 || problem.isExact(residual) || !problem.proceed(residual)) {
        return problem.polish(support, values);
      }
      tried.set(best[0]);
      active.add(best[0], problem.gramColumn(best[0], promise));
    }
  }

  /**
   * CoSaMP (Needell and Tropp), which widens the support by 2K columns, fits, and keeps the K
   * largest; or subspace pursuit (Dai and Milenkovic), which widens it by K and fits again.
   */
  static double[] pruningPursuit(RecoveryWorkspace problem, boolean isSubspacePursuit) {
    int k = problem.goal.sparsity();
    double[] x = new double[problem.length];
    double[] best = x;
    double[] gradient = problem.correlations;
    double least = problem.size;
    for (int idle = 0;
        idle < PATIENCE && !problem.isExact(least) && problem.proceed(least);
        idle++) {
      double[] guide = gradient;
      int[] wide =
          SparseVectors.union(
              SparseVectors.support(x),
              Loops.largest(
                  x.length, isSubspacePursuit ? k : 2 * k, j -> problem.normalized(guide, j)));
      x =
          keepLargest(
              problem,
              SparseVectors.scatter(
                  x.length, wide, problem.fit(wide, SparseVectors.gather(x, wide))));
      int[] support = SparseVectors.support(x);
      double[] values = SparseVectors.gather(x, support);
      if (isSubspacePursuit) {
        values = problem.fit(support, values);
        x = SparseVectors.scatter(x.length, support, values);
      }
      gradient = problem.gradient(support, values);
      double residual = problem.residual(support, values, gradient);
      if (residual < PROGRESS * least) {
        least = residual;
        best = x;
        idle = -1;
      }
    }
    return polish(problem, best);
  }

  /**
   * Normalized iterative hard thresholding (Blumensath and Davies): gradient steps whose length is
   * the best within the support, and is halved while a change of support would make the fit worse.
   */
  static double[] thresholding(RecoveryWorkspace problem) {
    double[] x = new double[problem.length];
    int[] support =
        Loops.largest(
            x.length, problem.goal.sparsity(), j -> problem.normalized(problem.correlations, j));
    for (int steady = 0; steady <= STEADY; ) {
      double[] values = SparseVectors.gather(x, support);
      if (steady == STEADY) {
        values = problem.fit(support, values);
        x = SparseVectors.scatter(x.length, support, values);
      }
      double[] gradient = problem.gradient(support, values);
      double residual = problem.residual(support, values, gradient);
      if (problem.isExact(residual) || !problem.proceed(residual)) {
        break;
      }
      double[] direction =
          Loops.vector(
              x.length,
              j -> gradient[j] == 0 ? 0 : gradient[j] / problem.norms[j] / problem.norms[j]);
      // At a fit the gradient vanishes on the support, and the best step along one column is 1.
      x =
          descend(
              problem,
              x,
              direction,
              steady == STEADY
                  ? 1
                  : safeStep(
                      problem,
                      SparseVectors.scatter(
                          x.length, support, SparseVectors.gather(direction, support))));
      int[] next = SparseVectors.support(x);
      steady = Arrays.equals(next, support) ? steady + 1 : 0;
      support = next;
    }
    return polish(problem, x);
  }

  private static double[] descend(
      RecoveryWorkspace problem, double[] x, double[] direction, double longest) {
    for (double step = longest; ; step /= 2) {
      double[] moved = x.clone();
      Loops.addScaled(step, direction, moved);
      double[] next = keepLargest(problem, moved);
      if (Arrays.equals(SparseVectors.support(next), SparseVectors.support(x))
          || step <= 0.99 * safeStep(problem, Loops.vector(x.length, j -> next[j] - x[j]))) {
        return next;
      }
    }
  }

  /** ‖change‖² / ‖A·change‖², in the units of normalized columns. */
  private static double safeStep(RecoveryWorkspace problem, double[] change) {
    int[] support = SparseVectors.support(change);
    double[] values = SparseVectors.gather(change, support);
    double image = Loops.dot(values, problem.within(support).apply(values));
    return image <= 0
        ? 1
        : Arrays.stream(support).mapToDouble(j -> Math.pow(change[j] * problem.norms[j], 2)).sum()
            / image;
  }

  private static double[] keepLargest(RecoveryWorkspace problem, double[] x) {
    int[] support =
        Loops.largest(x.length, problem.goal.sparsity(), j -> Math.abs(x[j]) * problem.norms[j]);
    return SparseVectors.scatter(x.length, support, SparseVectors.gather(x, support));
  }

  private static double[] polish(RecoveryWorkspace problem, double[] x) {
    int[] support = SparseVectors.support(x);
    return problem.polish(support, SparseVectors.gather(x, support));
  }
}
