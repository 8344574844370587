package dev.fulcrum.internal.linalg;

import java.io.Serializable;

/**
 * A tall matrix as strips of a few columns, each of which lies in one stretch of memory. A {@link
 * CoordinateMatrix} multiplies one strip at a time. Zeros fill the last strip.
 */
public final class Strips implements Serializable {
  private static final long serialVersionUID = 1;

  /** The width for sparse products: a row of such a strip is one line of the processor's cache. */
  public static final int WIDTH = 8;

  private final int rows;
  private final int columns;
  private final int width;

  /** The strips, one under the other. */
  private final DenseMatrix stacked;

  /** Zeros, in strips of this width. */
  public Strips(int rows, int columns, int width) {
    this.rows = rows;
    this.columns = columns;
    this.width = Math.max(1, width);
    this.stacked = DenseMatrix.zeros(Math.multiplyExact(rows, count()), this.width);
  }

  /** A copy of a matrix. */
  public static Strips of(DenseMatrix matrix, int width) {
    Strips strips = new Strips(matrix.rows(), matrix.columns(), width);
    strips.forEachRun(
        matrix,
        (inMatrix, inStrip, length) ->
            System.arraycopy(matrix.data, inMatrix, strips.stacked.data, inStrip, length));
    return strips;
  }

  public int columns() {
    return columns;
  }

  public int width() {
    return width;
  }

  /** How many strips there are. */
  public int count() {
    return (columns + width - 1) / width;
  }

  /** A window on one strip. */
  public DenseMatrix strip(int index) {
    return stacked.rowWindow(index * rows, rows);
  }

  /** Adds another matrix in the same strips. */
  public void add(Strips other) {
    Loops.addScaled(1, other.stacked.data, stacked.data);
  }

  /** A copy in one piece. */
  public DenseMatrix toDense() {
    DenseMatrix matrix = DenseMatrix.zeros(rows, columns);
    forEachRun(
        matrix,
        (inMatrix, inStrip, length) ->
            System.arraycopy(stacked.data, inStrip, matrix.data, inMatrix, length));
    return matrix;
  }

  /** Adds a multiple of {@link #WIDTH} numbers to as many. A loop so short would be far slower. */
  static void addScaled(double scale, double[] x, int from, double[] y, int to) {
    // With the two ends first, the JIT checks no other index.
    y[to] += scale * x[from];
    y[to + 7] += scale * x[from + 7];
    y[to + 1] += scale * x[from + 1];
    y[to + 2] += scale * x[from + 2];
    y[to + 3] += scale * x[from + 3];
    y[to + 4] += scale * x[from + 4];
    y[to + 5] += scale * x[from + 5];
    y[to + 6] += scale * x[from + 6];
  }

  /** Receives the places of one row of one strip. */
  private interface RunVisitor {
    void visit(int inMatrix, int inStrip, int length);
  }

  private void forEachRun(DenseMatrix matrix, RunVisitor visitor) {
    RowPanels.forEachRow(
        matrix,
        row -> {
          for (int index = 0, first = 0; first < columns; index++, first += width) {
            visitor.visit(
                matrix.start(row) + first,
                stacked.start(index * rows + row),
                Math.min(width, columns - first));
          }
        });
  }
}
