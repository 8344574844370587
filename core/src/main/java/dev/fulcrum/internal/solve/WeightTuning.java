package dev.fulcrum.internal.solve;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Eigensystem;
import dev.fulcrum.internal.linalg.RowPanels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Tunes the weights w of some whitened rows u, to bring Σ w·uuᵀ near the identity. It minimizes a
 * Schatten norm of the error over log w, so that weights stay positive, and raises that norm's
 * power as it goes, towards the spectral norm.
 */
public final class WeightTuning {
  private static final int[] POWERS = {6, 16, 48};

  /**
   * Tuning takes about this many operations, within the two bounds on evaluations for each power.
   */
  private static final double BUDGET = 3e10;

  private static final int LEAST_EVALUATIONS = 9;
  private static final int MOST_EVALUATIONS = 120;

  /**
   * No weight moves by more than this factor, lest one row come to stand for far more than its
   * like.
   */
  private static final double LOG_RANGE = Math.log(1_000);

  private final DenseMatrix rows;
  private final double[] start;
  private double[] best;
  private double least = Double.POSITIVE_INFINITY;

  private WeightTuning(DenseMatrix rows, double[] start) {
    this.rows = rows;
    this.start = start;
    this.best = start;
  }

  /** Returns the best weights that were met. */
  public static double[] tune(DenseMatrix rows, double[] weights) {
    WeightTuning tuning = new WeightTuning(rows, weights);
    double cost = Math.pow(rows.columns(), 2) * (3.0 * rows.rows() + 20.0 * rows.columns());
    int evaluations = (int) Math.max(LEAST_EVALUATIONS, Math.min(MOST_EVALUATIONS, BUDGET / cost));
    double[] x = new double[weights.length];
    for (int power : POWERS) {
      x = Lbfgs.minimize((at, gradient) -> tuning.logNorm(at, gradient, power), x, 1, evaluations);
    }
    return tuning.best;
  }

  private double logNorm(double[] x, double[] gradient, int power) {
    double[] weights =
        IntStream.range(0, x.length)
            .mapToDouble(i -> start[i] * Math.exp(LOG_RANGE * Math.tanh(x[i] / LOG_RANGE)))
            .toArray();
    Eigensystem system = Blas.eigensystem(LocalMatrix.weighted(rows, weights).gram(null).upper());
    double worst = Arrays.stream(system.values()).map(value -> Math.abs(value - 1)).max().orElse(0);
    if (worst < least) {
      least = worst;
      best = weights;
    }
    if (worst < 1e-9) {
      return Math.log(1e-9);
    }
    double sum =
        Arrays.stream(system.values()).map(value -> Math.pow((value - 1) / worst, power)).sum();
    DenseMatrix slope =
        system.map(value -> Math.pow((value - 1) / worst, power - 1) / (sum * worst));
    double[] pulls = RowPanels.map(rows, panel -> panel.rowProducts(panel.times(slope)));
    Arrays.setAll(gradient, i -> pulls[i] * weights[i] / Math.pow(Math.cosh(x[i] / LOG_RANGE), 2));
    return Math.log(worst) + Math.log(sum) / power;
  }
}
