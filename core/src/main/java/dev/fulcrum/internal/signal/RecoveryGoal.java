package dev.fulcrum.internal.signal;

/**
 * What a recovery is to find.
 *
 * @param sparsity the most non-zeros; 0 if that is not known
 * @param bound the ‖b − Ax‖ that noise explains
 * @param penalty for the lasso, λ in ½‖b − Ax‖² + λ‖x‖₁; otherwise 0
 * @param weights of the entries in ‖x‖₁
 */
@SuppressWarnings("ArrayRecordComponent")
public record RecoveryGoal(
    Strategy method,
    int sparsity,
    double bound,
    double penalty,
    double[] weights,
    int mostIterations) {
  /** A residual this small beside ‖b‖ is rounding, even that of single precision. */
  static final double EXACT = 3e-7;

  /** A relative residual up to this can come from measurements that were saved with six digits. */
  static final double ROUNDED = 1e-5;

  private static final double SLACK = 1.001;

  /** The families of algorithms. */
  public enum Strategy {
    L1,
    IHT,
    OMP,
    COSAMP,
    SP,
    L0
  }

  /** The norm that noise of unit deviation in this many numbers stays below, 49 times in 50. */
  public static double noiseNorm(double measurements) {
    return Math.sqrt(measurements + 2 * Math.sqrt(2 * measurements) + 2);
  }

  /** Whether a residual is small enough, for measurements of this norm. The lasso asks for none. */
  boolean accepts(double residual, double size) {
    return penalty > 0 || residual <= SLACK * bound + ROUNDED * size;
  }

  RecoveryGoal with(double otherBound, double otherPenalty) {
    return new RecoveryGoal(method, sparsity, otherBound, otherPenalty, weights, mostIterations);
  }

  /** For some of the entries alone. */
  RecoveryGoal on(int[] entries) {
    return new RecoveryGoal(
        method, sparsity, bound, penalty, SparseVectors.gather(weights, entries), mostIterations);
  }
}
