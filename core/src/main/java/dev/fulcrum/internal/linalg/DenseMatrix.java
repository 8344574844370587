package dev.fulcrum.internal.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** A mutable row-major matrix, or a window on one. */
public final class DenseMatrix implements Matrix {
  private static final long serialVersionUID = 1;

  private static final int VECTORIZED_COLUMNS = 64;

  final double[] data;
  final int offset;
  final int stride;
  private final int rows;
  private final int columns;

  private DenseMatrix(double[] data, int offset, int stride, int rows, int columns) {
    this.data = data;
    this.offset = offset;
    this.stride = stride;
    this.rows = rows;
    this.columns = columns;
  }

  public static DenseMatrix zeros(int rows, int columns) {
    return wrap(new double[Math.multiplyExact(rows, columns)], rows, columns);
  }

  /** A matrix over the start of {@code data}, which is not copied. */
  public static DenseMatrix wrap(double[] data, int rows, int columns) {
    return new DenseMatrix(data, 0, columns, rows, columns);
  }

  public static DenseMatrix identity(int size) {
    DenseMatrix identity = zeros(size, size);
    IntStream.range(0, size).forEach(j -> identity.set(j, j, 1));
    return identity;
  }

  /** A one-column matrix over {@code data}, which is not copied. */
  public static DenseMatrix column(double[] data) {
    return wrap(data, data.length, 1);
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public long entries() {
    return (long) rows * columns;
  }

  public double get(int row, int column) {
    return data[start(row) + column];
  }

  public void set(int row, int column, double value) {
    data[start(row) + column] = value;
  }

  public void add(int row, int column, double value) {
    data[start(row) + column] += value;
  }

  /** Adds a multiple of another matrix of the same shape. */
  public void add(double scale, DenseMatrix other) {
    IntStream.range(0, rows).forEach(row -> other.addRowTo(row, scale, this, row));
  }

  /** A copy with another's columns after its own. */
  public DenseMatrix beside(DenseMatrix other) {
    return sideBySide(List.of(this, other));
  }

  /** A copy of the columns of some matrices, which have equally many rows. */
  public static DenseMatrix sideBySide(List<DenseMatrix> parts) {
    DenseMatrix all = zeros(parts.get(0).rows, parts.stream().mapToInt(DenseMatrix::columns).sum());
    int first = 0;
    for (DenseMatrix part : parts) {
      all.window(0, all.rows, first, part.columns).set(part);
      first += part.columns;
    }
    return all;
  }

  /** Overwrites this with another matrix of the same shape. */
  public void set(DenseMatrix other) {
    for (int row = 0; row < rows; row++) {
      other.copyRow(row, this, row);
    }
  }

  /** A window that shares this matrix's storage. */
  public DenseMatrix window(int firstRow, int rowCount, int firstColumn, int columnCount) {
    Objects.checkFromIndexSize(firstRow, rowCount, rows);
    Objects.checkFromIndexSize(firstColumn, columnCount, columns);
    return new DenseMatrix(data, start(firstRow) + firstColumn, stride, rowCount, columnCount);
  }

  public DenseMatrix rowWindow(int firstRow, int rowCount) {
    return window(firstRow, rowCount, 0, columns);
  }

  /** The storage of a matrix that is no window. */
  public double[] array() {
    return data;
  }

  @Override
  public DenseMatrix columns(int[] chosen) {
    DenseMatrix copy = zeros(rows, chosen.length);
    for (int row = 0; row < rows; row++) {
      for (int k = 0; k < chosen.length; k++) {
        copy.set(row, k, get(row, chosen[k]));
      }
    }
    return copy;
  }

  /** A copy of some rows. */
  public DenseMatrix rows(int[] chosen) {
    DenseMatrix copy = zeros(chosen.length, columns);
    IntStream.range(0, chosen.length).forEach(k -> copyRow(chosen[k], copy, k));
    return copy;
  }

  /** A copy, with sizeᵢ × centre taken from each row i. */
  public DenseMatrix less(double[] sizes, double[] centre) {
    DenseMatrix copy = zeros(rows, columns);
    double[] line = new double[columns];
    for (int row = 0; row < rows; row++) {
      centreRow(row, sizes[row], centre, line);
      copy.setRow(row, line);
    }
    return copy;
  }

  @Override
  public void addCentredSquares(double[] sizes, double[] centre, double[] sums) {
    if (columns < VECTORIZED_COLUMNS) {
      for (int column = 0; column < columns; column++) {
        sums[column] += centredSquares(column, sizes, centre[column]);
      }
      return;
    }
    double[] line = new double[columns];
    for (int row = 0; row < rows; row++) {
      centreRow(row, sizes[row], centre, line);
      for (int column = 0; column < line.length; column++) {
        sums[column] += line[column] * line[column];
      }
    }
  }

  /** In two sums, because the JIT may not reorder one. */
  private double centredSquares(int column, double[] sizes, double centre) {
    double even = 0;
    double odd = 0;
    int row = 0;
    for (int place = offset + column; row + 1 < rows; row += 2, place += 2 * stride) {
      double first = data[place] - sizes[row] * centre;
      double second = data[place + stride] - sizes[row + 1] * centre;
      even += first * first;
      odd += second * second;
    }
    double last = row < rows ? get(row, column) - sizes[row] * centre : 0;
    return even + odd + last * last;
  }

  private void centreRow(int row, double size, double[] centre, double[] line) {
    System.arraycopy(data, start(row), line, 0, columns);
    for (int column = 0; column < line.length; column++) {
      line[column] -= size * centre[column];
    }
  }

  /** A copy with zeros below the diagonal. */
  public DenseMatrix upperTriangle() {
    DenseMatrix copy = zeros(rows, columns);
    for (int row = 0; row < Math.min(rows, columns); row++) {
      System.arraycopy(data, start(row) + row, copy.data, copy.start(row) + row, columns - row);
    }
    return copy;
  }

  /** A copy of the transpose. */
  public DenseMatrix transposed() {
    DenseMatrix copy = zeros(columns, rows);
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        copy.set(column, row, get(row, column));
      }
    }
    return copy;
  }

  /** The product of each row with the other's row of the same number. */
  public double[] rowProducts(DenseMatrix other) {
    double[] products = new double[rows];
    Arrays.setAll(
        products, row -> Loops.dot(data, start(row), other.data, other.start(row), columns));
    return products;
  }

  @Override
  public double[] quadraticForms(DenseMatrix symmetric) {
    return rowProducts(times(symmetric));
  }

  @Override
  public void forEachEntry(int row, EntryVisitor visitor) {
    for (int column = 0; column < columns; column++) {
      visitor.visit(column, get(row, column));
    }
  }

  @Override
  public double[] rowSquares() {
    return rowProducts(this);
  }

  @Override
  public void addRowTo(int row, double scale, DenseMatrix target, int targetRow) {
    Loops.addScaled(scale, data, start(row), target.data, target.start(targetRow), columns);
  }

  /** A copy of one row. */
  public double[] rowValues(int row) {
    return Arrays.copyOfRange(data, start(row), start(row) + columns);
  }

  /** Overwrites the start of a row. */
  public void setRow(int row, double[] values) {
    System.arraycopy(values, 0, data, start(row), values.length);
  }

  void setColumn(int column, double[] values) {
    for (int row = 0; row < rows; row++) {
      set(row, column, values[row]);
    }
  }

  /** A copy of one column. */
  public double[] columnValues(int column) {
    double[] values = new double[rows];
    for (int row = 0; row < rows; row++) {
      values[row] = get(row, column);
    }
    return values;
  }

  /** The sum of squares of a row's entries in columns [from, to). */
  public double squaredNorm(int row, int from, int to) {
    int first = start(row) + from;
    return Loops.dot(data, first, data, first, to - from);
  }

  /** The squared distance between two rows. */
  public double squaredDistance(int row, int other) {
    int first = start(row);
    int second = start(other);
    double even = 0;
    double odd = 0;
    int k = 0;
    for (; k + 1 < columns; k += 2) {
      double a = data[first + k] - data[second + k];
      double b = data[first + k + 1] - data[second + k + 1];
      even += a * a;
      odd += b * b;
    }
    double last = k < columns ? data[first + k] - data[second + k] : 0;
    return even + odd + last * last;
  }

  /**
   * Moves these rows and columns, which must be rising, to the front, and returns the window on
   * them.
   */
  public DenseMatrix compactTo(int[] kept) {
    for (int i = 0; i < kept.length; i++) {
      for (int j = 0; j < kept.length; j++) {
        set(i, j, get(kept[i], kept[j]));
      }
    }
    return window(0, kept.length, 0, kept.length);
  }

  @Override
  public void addColumnSquares(double[] sums) {
    for (int row = 0; row < rows; row++) {
      int first = start(row);
      for (int column = 0; column < columns; column++) {
        sums[column] += data[first + column] * data[first + column];
      }
    }
  }

  public void clearRow(int row) {
    Arrays.fill(data, start(row), start(row) + columns, 0);
  }

  public void scaleRow(int row, double scale) {
    Loops.scale(scale, data, start(row), columns);
  }

  /** Adds scale × row {@code from} to row {@code to}. */
  public void addRow(int from, double scale, int to) {
    Loops.addScaled(scale, data, start(from), data, start(to), columns);
  }

  @Override
  public DenseMatrix times(DenseMatrix right) {
    if (!right.isVector() && rows != 1) {
      return Blas.product(this, right);
    }
    DenseMatrix product = zeros(rows, right.columns);
    if (right.isVector()) {
      // One multiplication an entry does not pay for handing the matrix to BLAS.
      int row = 0;
      for (; row + 3 < rows; row += 4) {
        timesFourRows(row, right, product.data);
      }
      for (; row < rows; row++) {
        product.data[row] = Loops.dot(data, start(row), right.data, right.offset, columns);
      }
    } else {
      right.addTransposeTimes(column(rowValues(0)), column(product.data));
    }
    return product;
  }

  @Override
  public void addTransposeTimes(DenseMatrix right, DenseMatrix sum) {
    if (sum.isVector() && columns >= VECTORIZED_COLUMNS) {
      // The JIT vectorizes a loop only if all its arrays have the same index.
      double[] copy = new double[columns];
      double[] total = new double[columns];
      for (int row = 0; row < rows; row++) {
        System.arraycopy(data, start(row), copy, 0, columns);
        Loops.addScaled(right.get(row, 0), copy, total);
      }
      Loops.addScaled(1, total, 0, sum.data, sum.offset, columns);
    } else if (sum.isVector()) {
      int row = 0;
      for (; row + 3 < rows; row += 4) {
        addFourRows(row, right, sum);
      }
      for (; row < rows; row++) {
        Loops.addScaled(right.get(row, 0), data, start(row), sum.data, sum.offset, columns);
      }
    } else {
      Blas.addTransposeProduct(1, this, right, sum);
    }
  }

  /** A loop over one short row costs as much to start as to run. */
  private void timesFourRows(int first, DenseMatrix vector, double[] products) {
    int a = start(first);
    int b = a + stride;
    int c = b + stride;
    int d = c + stride;
    double sumA = 0;
    double sumB = 0;
    double sumC = 0;
    double sumD = 0;
    for (int j = 0; j < columns; j++) {
      double entry = vector.data[vector.offset + j];
      sumA += data[a + j] * entry;
      sumB += data[b + j] * entry;
      sumC += data[c + j] * entry;
      sumD += data[d + j] * entry;
    }
    products[first] = sumA;
    products[first + 1] = sumB;
    products[first + 2] = sumC;
    products[first + 3] = sumD;
  }

  /** The transpose of {@link #timesFourRows}. */
  private void addFourRows(int first, DenseMatrix scales, DenseMatrix sum) {
    int a = start(first);
    int b = a + stride;
    int c = b + stride;
    int d = c + stride;
    double scaleA = scales.get(first, 0);
    double scaleB = scales.get(first + 1, 0);
    double scaleC = scales.get(first + 2, 0);
    double scaleD = scales.get(first + 3, 0);
    for (int j = 0; j < columns; j++) {
      sum.data[sum.offset + j] +=
          (scaleA * data[a + j] + scaleB * data[b + j])
              + (scaleC * data[c + j] + scaleD * data[d + j]);
    }
  }

  @Override
  public DenseMatrix select(int[] chosen, double[] scales) {
    DenseMatrix selection = zeros(chosen.length, columns);
    for (int i = 0; i < chosen.length; i++) {
      copyRow(chosen[i], selection, i);
      if (scales[i] != 1) {
        selection.scaleRow(i, scales[i]);
      }
    }
    return selection;
  }

  @Override
  public void copyRow(int row, DenseMatrix target, int targetRow) {
    System.arraycopy(data, start(row), target.data, target.start(targetRow), columns);
  }

  int start(int row) {
    return offset + row * stride;
  }

  boolean isZeroRow(int row) {
    int column = 0;
    while (column < columns && get(row, column) == 0) {
      column++;
    }
    return column == columns;
  }

  boolean isVector() {
    return columns == 1 && stride == 1;
  }

  /** Whether it is one column, which starts its array. */
  boolean isWholeVector() {
    return isVector() && offset == 0;
  }
}
