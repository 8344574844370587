package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Matrix;
import dev.fulcrum.internal.rows.RowBlock;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows less a mean. Dense ones have it subtracted; sparse ones stay sparse, and their products are
 * corrected.
 */
final class CentredRows {
  private final Matrix matrix;
  private final DenseMatrix roots;

  /** What has yet to be subtracted, as one row. */
  private final @Nullable DenseMatrix mean;

  CentredRows(RowBlock block, double[] centre) {
    double[] own = block.roots();
    roots = DenseMatrix.column(own);
    if (block.matrix() instanceof DenseMatrix dense) {
      matrix = dense.less(own, centre);
      mean = null;
    } else {
      matrix = block.matrix();
      mean =
          Arrays.stream(centre).allMatch(entry -> entry == 0)
              ? null
              : DenseMatrix.wrap(centre, 1, centre.length);
    }
  }

  /** AV, given the centre's own product with V, which is the same for all blocks. */
  DenseMatrix times(DenseMatrix v, double[] centreTimes) {
    DenseMatrix product = matrix.times(v);
    return mean == null ? product : product.less(roots.array(), centreTimes);
  }

  int size() {
    return matrix.rows();
  }

  /**
   * Adds AᵀY to a sum that has one row more. That row gathers the multiples of the centre which are
   * still to be subtracted, so that {@link #settled} does so once for all blocks.
   */
  void addTransposeTimes(DenseMatrix y, DenseMatrix sum) {
    matrix.addTransposeTimes(y, sum.rowWindow(0, matrix.columns()));
    if (mean != null) {
      roots.addTransposeTimes(y, sum.rowWindow(matrix.columns(), 1));
    }
  }

  /** Subtracts in place what a sum of {@link #addTransposeTimes} owes, and drops its last row. */
  static DenseMatrix settled(DenseMatrix sum, double[] centre) {
    for (int j = 0; j < centre.length; j++) {
      if (centre[j] != 0) {
        sum.addRow(centre.length, -centre[j], j);
      }
    }
    return sum.rowWindow(0, centre.length);
  }

  /** A dense copy of some columns. */
  DenseMatrix columns(int[] chosen) {
    return mean == null
        ? matrix.columns(chosen)
        : matrix.columns(chosen).less(roots.array(), mean.columns(chosen).array());
  }

  /** A dense copy of some rows. */
  DenseMatrix rows(int[] chosen) {
    DenseMatrix rows =
        matrix
            .select(chosen, DoubleStream.generate(() -> 1).limit(chosen.length).toArray())
            .toDense();
    return mean == null ? rows : rows.less(roots.rows(chosen).array(), mean.array());
  }

  double[] rowSquares() {
    double[] squares = matrix.rowSquares();
    if (mean != null) {
      double[] overlaps = matrix.times(DenseMatrix.column(mean.array())).array();
      double own = mean.rowSquares()[0];
      Arrays.setAll(
          squares,
          i ->
              Math.max(
                  0, squares[i] + roots.get(i, 0) * (roots.get(i, 0) * own - 2 * overlaps[i])));
    }
    return squares;
  }
}
