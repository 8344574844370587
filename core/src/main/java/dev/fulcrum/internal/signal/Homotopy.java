package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.Loops;
import java.util.BitSet;

/**
 * Basis pursuit and the lasso for an explicit matrix, exactly, by following the lasso's solution as
 * its penalty λ falls (Osborne, Presnell and Turlach; Donoho and Tsaig).
 *
 * <p>While the support and its signs s stay the same, the solution is p − λd, where p is the
 * least-squares fit on the support and d solves the same equations for s. Each iteration finds the
 * next λ at which an entry joins or leaves. Both are computed afresh, so errors do not add up, and
 * the conditioning of A does not affect the number of iterations.
 */
final class Homotopy {
  /** A correlation below this share of its bound, ‖aⱼ‖·‖b‖, is rounding. */
  private static final double UNCORRELATED = 1e-13;

  private final RecoveryWorkspace problem;
  private final double[] weights;
  private final ActiveSet active = new ActiveSet();

  /** For members, their sign times their weight. */
  private final double[] signs;

  /** Columns that cannot join at present. */
  private final BitSet barred = new BitSet();

  private double penalty = Double.POSITIVE_INFINITY;

  private Homotopy(RecoveryWorkspace problem) {
    this.problem = problem;
    this.weights = problem.goal.weights();
    this.signs = new double[problem.length];
  }

  static double[] solve(RecoveryWorkspace problem) {
    return new Homotopy(problem).follow();
  }

  private double[] follow() {
    while (true) {
      int[] support = active.members();
      double[] s = SparseVectors.gather(signs, support);
      double[] p = active.solve(SparseVectors.gather(problem.correlations, support));
      double[] d = active.solve(s);
      double[] left = problem.gradient(support, p);
      double least = problem.residual(support, p, left);
      double[] joins =
          problem.isExact(least)
              ? new double[problem.length]
              : joins(left, problem.normalTimes(support, d));
      double[] leaves =
          Loops.vector(
              support.length,
              k ->
                  p[k] * s[k] < 0 && !problem.isExact(Math.abs(p[k]) * problem.norms[support[k]])
                      ? Math.min(penalty, Math.abs(p[k] / d[k]))
                      : 0);
      double joining = SparseVectors.maxSize(joins);
      double leaving = SparseVectors.maxSize(leaves);

      // The squared residual is least² + λ²·sᵀd.
      double spare = Math.max(0, Math.pow(problem.goal.bound(), 2) - least * least);
      double growth = Loops.dot(s, d);
      double end =
          problem.goal.penalty() > 0 || spare == 0
              ? problem.goal.penalty()
              : Math.min(penalty, Math.sqrt(spare / growth));
      penalty = Math.max(end, Math.max(joining, leaving));
      if (!problem.proceed(growth == 0 ? least : Math.hypot(least, penalty * Math.sqrt(growth)))
          || penalty == end) {
        Loops.addScaled(-penalty, d, p);
        return penalty == 0
            ? problem.polish(support, p)
            : SparseVectors.scatter(problem.length, support, p);
      }
      if (leaving >= joining) {
        int position = Loops.largest(leaves.length, 1, k -> leaves[k])[0];
        signs[support[position]] = 0;
        active.remove(position);
        barred.clear();
      } else {
        int j = Loops.largest(joins.length, 1, k -> joins[k])[0];
        if (active.add(j, problem.gramColumn(j, k -> joins[k]))) {
          signs[j] = Math.copySign(weights[j], left[j]);
        } else {
          barred.set(j);
        }
      }
    }
  }

  /**
   * For each column, the λ at which its correlation with the residual, left + λ·drift, reaches λ.
   */
  private double[] joins(double[] left, double[] drift) {
    double[] joins = new double[left.length];
    for (int j = 0; j < joins.length; j++) {
      double size = Math.abs(left[j]);
      if (signs[j] == 0
          && size > UNCORRELATED * problem.norms[j] * problem.size
          && !barred.get(j)) {
        double room = weights[j] - (left[j] > 0 ? drift[j] : -drift[j]);
        joins[j] = room > 0 ? Math.min(penalty, size / room) : penalty;
      }
    }
    return joins;
  }
}
