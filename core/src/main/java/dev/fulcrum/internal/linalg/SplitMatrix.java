package dev.fulcrum.internal.linalg;

import java.util.Arrays;

/**
 * A matrix whose columns are split between a dense part and a sparse one, as suits numbers beside
 * one-hot categories.
 */
public final class SplitMatrix implements Matrix {
  private static final long serialVersionUID = 1;

  final DenseMatrix dense;
  final int[] denseColumns;
  final SparseMatrix sparse;

  /**
   * Makes a matrix over its arguments, which are not copied.
   *
   * @param denseColumns which column each of the dense part's is, rising
   * @param sparse of the full width, with nothing in those columns
   */
  public SplitMatrix(DenseMatrix dense, int[] denseColumns, SparseMatrix sparse) {
    this.dense = dense;
    this.denseColumns = denseColumns;
    this.sparse = sparse;
  }

  @Override
  public int rows() {
    return sparse.rows();
  }

  @Override
  public int columns() {
    return sparse.columns();
  }

  @Override
  public long entries() {
    return dense.entries() + sparse.entries();
  }

  @Override
  public DenseMatrix times(DenseMatrix right) {
    DenseMatrix product = dense.times(right.rows(denseColumns));
    sparse.addTimes(right, product);
    return product;
  }

  @Override
  public void addTransposeTimes(DenseMatrix right, DenseMatrix sum) {
    DenseMatrix own = DenseMatrix.zeros(denseColumns.length, right.columns());
    dense.addTransposeTimes(right, own);
    for (int k = 0; k < denseColumns.length; k++) {
      own.addRowTo(k, 1, sum, denseColumns[k]);
    }
    sparse.addTransposeTimes(right, sum);
  }

  @Override
  public double[] quadraticForms(DenseMatrix symmetric) {
    DenseMatrix beside = symmetric.columns(denseColumns);
    double[] forms = dense.quadraticForms(beside.rows(denseColumns));
    Loops.addScaled(1, sparse.quadraticForms(symmetric), forms);
    Loops.addScaled(2, sparse.bilinearForms(beside, dense), forms);
    return forms;
  }

  @Override
  public SplitMatrix select(int[] rows, double[] scales) {
    return new SplitMatrix(dense.select(rows, scales), denseColumns, sparse.select(rows, scales));
  }

  @Override
  public void addRowTo(int row, double scale, DenseMatrix target, int targetRow) {
    for (int k = 0; k < denseColumns.length; k++) {
      target.add(targetRow, denseColumns[k], scale * dense.get(row, k));
    }
    sparse.addRowTo(row, scale, target, targetRow);
  }

  @Override
  public double[] rowSquares() {
    double[] squares = dense.rowSquares();
    Loops.addScaled(1, sparse.rowSquares(), squares);
    return squares;
  }

  @Override
  public DenseMatrix columns(int[] chosen) {
    DenseMatrix copy = sparse.columns(chosen);
    for (int k = 0; k < chosen.length; k++) {
      int own = Arrays.binarySearch(denseColumns, chosen[k]);
      for (int row = 0; own >= 0 && row < rows(); row++) {
        copy.set(row, k, dense.get(row, own));
      }
    }
    return copy;
  }

  @Override
  public void addColumnSquares(double[] sums) {
    double[] own = new double[denseColumns.length];
    dense.addColumnSquares(own);
    scatter(own, sums);
    sparse.addColumnSquares(sums);
  }

  @Override
  public void addCentredSquares(double[] sizes, double[] centre, double[] sums) {
    double[] own = new double[denseColumns.length];
    dense.addCentredSquares(sizes, Loops.vector(own.length, k -> centre[denseColumns[k]]), own);
    scatter(own, sums);
    double[] elsewhere = centre.clone();
    Arrays.stream(denseColumns).forEach(column -> elsewhere[column] = 0);
    sparse.addCentredSquares(sizes, elsewhere, sums);
  }

  @Override
  public void forEachEntry(int row, EntryVisitor visitor) {
    int next = sparse.starts[row];
    for (int k = 0; k <= denseColumns.length; k++) {
      int column = k < denseColumns.length ? denseColumns[k] : columns();
      for (; next < sparse.starts[row + 1] && sparse.indices[next] < column; next++) {
        visitor.visit(sparse.indices[next], sparse.value(next));
      }
      if (k < denseColumns.length) {
        visitor.visit(column, dense.get(row, k));
      }
    }
  }

  /** Adds thisᵀ × right to {@code sums}, and the rounding errors of doing so to {@code errors}. */
  void addTransposeTimes(double[] right, double[] sums, double[] errors) {
    for (int row = 0; row < rows(); row++) {
      for (int k = 0; k < denseColumns.length; k++) {
        Loops.addProductExactly(dense.get(row, k), right[row], sums, errors, denseColumns[k]);
      }
    }
    sparse.addTransposeTimes(right, sums, errors);
  }

  private void scatter(double[] own, double[] sums) {
    for (int k = 0; k < own.length; k++) {
      sums[denseColumns[k]] += own[k];
    }
  }
}
