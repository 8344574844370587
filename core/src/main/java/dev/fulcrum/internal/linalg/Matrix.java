package dev.fulcrum.internal.linalg;

import dev.fulcrum.internal.LongIndex;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A matrix small enough for one array. */
public sealed interface Matrix extends Serializable
    permits CoordinateMatrix, DenseMatrix, SparseMatrix, SplitMatrix {
  /** Receives the stored entries of a row. */
  interface EntryVisitor {
    void visit(int column, double value);
  }

  /** Receives the stored entries of a matrix. */
  interface CellVisitor {
    void visit(int row, int column, double value);
  }

  int rows();

  int columns();

  /** How many numbers are stored. */
  long entries();

  /** Returns this × right. */
  DenseMatrix times(DenseMatrix right);

  /** Adds thisᵀ × right to {@code sum}. */
  void addTransposeTimes(DenseMatrix right, DenseMatrix sum);

  /** Adds AᵀWAx to {@code sums}, where the diagonal W holds the weights. */
  default void addNormalProduct(double[] x, double[] weights, double[] sums) {
    DenseMatrix image = times(DenseMatrix.column(x));
    for (int row = 0; row < rows(); row++) {
      image.scaleRow(row, weights[row]);
    }
    addTransposeTimes(image, DenseMatrix.column(sums));
  }

  /** Returns the given rows, each multiplied by its scale, in storage of their own. */
  Matrix select(int[] rows, double[] scales);

  /** Overwrites a row of {@code target} with a row of this matrix. */
  default void copyRow(int row, DenseMatrix target, int targetRow) {
    target.clearRow(targetRow);
    addRowTo(row, 1, target, targetRow);
  }

  /** Adds a multiple of a row of this matrix to a row of {@code target}. */
  void addRowTo(int row, double scale, DenseMatrix target, int targetRow);

  /** Each row's sum of squares. */
  double[] rowSquares();

  /** A dense copy of some columns. */
  DenseMatrix columns(int[] chosen);

  /** Adds each column's sum of squares to {@code sums}. */
  void addColumnSquares(double[] sums);

  /** Adds each column's sum of squares to {@code sums}, after taking sizeᵢ × centre from row i. */
  void addCentredSquares(double[] sizes, double[] centre, double[] sums);

  /** aᵀMa for each row a. */
  double[] quadraticForms(DenseMatrix symmetric);

  /** Visits a row's stored entries, in the order of their columns. */
  void forEachEntry(int row, EntryVisitor visitor);

  /** Visits all stored entries, in any order. */
  default void forEachEntry(CellVisitor visitor) {
    IntStream.range(0, rows())
        .forEach(row -> forEachEntry(row, (column, value) -> visitor.visit(row, column, value)));
  }

  /** A sparse copy of some columns, which must be rising. */
  default SparseMatrix sparseColumns(int[] chosen) {
    LongIndex places = new LongIndex();
    Arrays.stream(chosen).forEach(places::add);
    SparseRows copy = new SparseRows(chosen.length);
    for (int row = 0; row < rows(); row++) {
      forEachEntry(
          row,
          (column, value) -> {
            int place = places.find(column);
            if (place != LongIndex.ABSENT) {
              copy.put(place, value);
            }
          });
      copy.endRow();
    }
    return copy.take();
  }

  /** A dense copy. */
  default DenseMatrix toDense() {
    DenseMatrix dense = DenseMatrix.zeros(rows(), columns());
    IntStream.range(0, rows()).forEach(i -> copyRow(i, dense, i));
    return dense;
  }
}
