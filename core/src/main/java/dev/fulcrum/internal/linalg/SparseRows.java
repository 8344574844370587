package dev.fulcrum.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Rows of any matrices, gathered into one sparse matrix that grows. */
public final class SparseRows {
  private final int columns;
  private int[] starts = new int[16];
  private int[] indices = new int[16];
  private double[] values = new double[16];
  private int rows;
  private int end;

  public SparseRows(int columns) {
    this.columns = columns;
  }

  public int rows() {
    return rows;
  }

  public int entries() {
    return end;
  }

  /** Appends a multiple of a row. */
  public void add(Matrix source, int row, double scale) {
    source.forEachEntry(row, (column, value) -> put(column, scale * value));
    endRow();
  }

  /** Appends all rows of a matrix. */
  public void addAll(Matrix source) {
    if (!(source instanceof SparseMatrix sparse) || sparse.values.length == 0) {
      IntStream.range(0, source.rows()).forEach(row -> add(source, row, 1));
      return;
    }
    int first = end;
    int count = sparse.starts[sparse.rows()];
    reserve(Math.addExact(first, count));
    System.arraycopy(sparse.indices, 0, indices, first, count);
    System.arraycopy(sparse.values, 0, values, first, count);
    for (int row = 1; row <= sparse.rows(); row++) {
      end = first + sparse.starts[row];
      endRow();
    }
  }

  /** Adds an entry to the row that is being built. Its columns must rise. */
  public void put(int column, double value) {
    if (value == 0) {
      return;
    }
    reserve(end + 1);
    indices[end] = column;
    values[end++] = value;
  }

  public void endRow() {
    if (rows + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    starts[++rows] = end;
  }

  /** Returns the rows in storage of their own, and starts afresh. */
  public SparseMatrix take() {
    SparseMatrix matrix =
        SparseMatrix.compact(
            rows,
            columns,
            Arrays.copyOf(starts, rows + 1),
            Arrays.copyOf(indices, end),
            Arrays.copyOf(values, end));
    rows = 0;
    end = 0;
    return matrix;
  }

  /** Returns the rows by columns, with zeros after so many of those, and starts afresh. */
  public CoordinateMatrix takeByColumns(int keptColumns) {
    CoordinateMatrix matrix =
        new CoordinateMatrix(new SparseMatrix(rows, columns, starts, indices, values), keptColumns);
    rows = 0;
    end = 0;
    return matrix;
  }

  private void reserve(int entries) {
    if (entries > indices.length) {
      indices = Arrays.copyOf(indices, Math.max(entries, Math.addExact(end, end / 2)));
      values = Arrays.copyOf(values, indices.length);
    }
  }
}
