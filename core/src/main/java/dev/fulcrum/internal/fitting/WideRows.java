package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Passes over the rows of a matrix too wide for its Gram matrix. The labels lie beside the matrix,
 * and a solution is a vector v over [A b] whose last entry is zero.
 */
abstract sealed class WideRows permits CachedWideRows, LocalWideRows {
  /** The Hessian of this many of the commonest columns is summed whole, for the preconditioner. */
  private static final int CORE_COLUMNS = 768;

  /**
   * The loss and its derivatives at one point.
   *
   * @param pearson Σ w·slope²/(2·curvature)
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Gradient(double loss, double pearson, double[] entries) {}

  /** Adds a block's terms, given a vector, to some sums. */
  interface BlockWork<B> extends Serializable {
    void add(B block, double[] vector, double[] sums);
  }

  /** The squared residual, as a loss of the predictor. */
  enum SquaredError implements RowLoss {
    INSTANCE;

    @Override
    public double loss(double eta, double y) {
      return (eta - y) * (eta - y);
    }

    @Override
    public double slope(double eta, double y) {
      return 2 * (eta - y);
    }

    @Override
    public double curvature(double eta, double y) {
      return 2;
    }

    @Override
    public int freeDirection(double y) {
      return 0;
    }
  }

  final RowLoss function;
  final int width;

  /** The entries in each column. */
  final double[] counts;

  private final int[] coreColumns;

  /** Counts each column's entries. */
  WideRows(RowSource rows, int width, RowLoss function) {
    this.function = function;
    this.width = width;
    counts =
        rows.sums(
            "counting each column's entries",
            width,
            (block, sums) -> block.matrix().forEachEntry((row, column, value) -> sums[column]++));
    coreColumns = Loops.largest(width - 1, CORE_COLUMNS, column -> counts[column]);
  }

  abstract double[] pass(String description, double[] vector, int length, BlockWork<RowBlock> work);

  /** A pass over the rows beside their curvatures. */
  abstract double[] curvedPass(
      String description, double[] vector, int length, BlockWork<CurvedBlock> work);

  abstract <A> A curvedFold(String description, Fold<CurvedBlock, A> fold);

  /** Takes the rows' curvatures at a point. */
  abstract void curve(double[] v);

  boolean isQuadratic() {
    return function instanceof SquaredError;
  }

  double loss(double[] v) {
    RowLoss own = function;
    return pass("measuring the loss", v, 1, (block, x, sum) -> sum[0] += own.loss(block, x))[0];
  }

  Gradient gradient(double[] v) {
    RowLoss own = function;
    double[] sums =
        pass(
            "taking the gradient",
            v,
            width + 2,
            (block, x, total) -> addGradient(own, block, x, total));
    // A dense matrix keeps its label's column.
    sums[width - 1] = 0;
    return new Gradient(sums[width], sums[width + 1], Arrays.copyOf(sums, width));
  }

  private static void addGradient(RowLoss function, RowBlock block, double[] v, double[] sums) {
    double[] etas = Family.predictors(block, v);
    double[] labels = block.side().labels;
    double[] pulls = new double[etas.length];
    for (int i = 0; i < etas.length; i++) {
      double weight = block.weight(i);
      if (weight > 0) {
        double slope = function.slope(etas[i], labels[i]);
        double curvature = Math.max(Double.MIN_NORMAL, function.curvature(etas[i], labels[i]));
        pulls[i] = Math.sqrt(weight) * slope;
        sums[v.length] += weight * function.loss(etas[i], labels[i]);
        sums[v.length + 1] += weight * slope * slope / (2 * curvature);
      }
    }
    block
        .matrix()
        .addTransposeTimes(DenseMatrix.column(pulls), DenseMatrix.wrap(sums, v.length, 1));
  }

  /** Takes the rows' curvatures at a point, which then hold for {@link #hessianTimes}. */
  HessianParts curveAt(double[] v) {
    curve(v);
    return curvedFold(
        "summing the preconditioner", new HessianParts.HessianPass(width, coreColumns));
  }

  double[] hessianTimes(double[] direction) {
    return curvedPass(
        "multiplying by the Hessian",
        direction,
        width,
        (curve, x, total) -> curve.rows().matrix().addNormalProduct(x, curve.curvatures(), total));
  }
}
