package dev.fulcrum.internal.linalg;

import dev.fulcrum.internal.Grouping;
import java.util.Arrays;

/** A matrix in compressed sparse rows, with each row's columns in rising order. */
public final class SparseMatrix implements Matrix {
  private static final long serialVersionUID = 1;

  /** About what a core's own cache holds. */
  private static final int CACHED_ENTRIES = 1 << 17;

  /** From this many entries a row, their products cost more than sorting them by column. */
  private static final long LONG_ROW = 32;

  private final int rows;
  private final int columns;
  final int[] starts;
  final int[] indices;

  /** Empty if every entry is 1. */
  final double[] values;

  /**
   * Row i holds entries [starts[i], starts[i + 1]). The arrays may be longer, and are not copied.
   * Without any values, every entry is 1.
   */
  public SparseMatrix(int rows, int columns, int[] starts, int[] indices, double[] values) {
    this.rows = rows;
    this.columns = columns;
    this.starts = starts;
    this.indices = indices;
    this.values = values;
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
    return starts[rows];
  }

  double value(int entry) {
    return values.length == 0 ? 1 : values[entry];
  }

  /** A matrix to be kept, over these arrays. It lets go of values that are all 1. */
  static SparseMatrix compact(int rows, int columns, int[] starts, int[] indices, double[] values) {
    int ones = 0;
    while (ones < values.length && values[ones] == 1) {
      ones++;
    }
    return new SparseMatrix(
        rows, columns, starts, indices, ones == values.length ? new double[0] : values);
  }

  /** In one loop, so that a row's entries are read from memory once. */
  @Override
  public void addNormalProduct(double[] x, double[] weights, double[] sums) {
    for (int row = 0; row < rows; row++) {
      int end = starts[row + 1];
      double product = 0;
      for (int k = starts[row]; k < end; k++) {
        product += value(k) * x[indices[k]];
      }
      product *= weights[row];
      for (int k = starts[row]; k < end; k++) {
        sums[indices[k]] += product * value(k);
      }
    }
  }

  @Override
  public DenseMatrix times(DenseMatrix right) {
    DenseMatrix product = DenseMatrix.zeros(rows, right.columns());
    addTimes(right, product);
    return product;
  }

  /** Adds this × right to a matrix. */
  void addTimes(DenseMatrix right, DenseMatrix product) {
    if (right.isVector() && product.isVector()) {
      for (int row = 0; row < rows; row++) {
        double sum = 0;
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          sum += value(k) * right.data[right.offset + indices[k]];
        }
        product.data[product.offset + row] += sum;
      }
      return;
    }
    int width = right.columns();
    for (int row = 0; row < rows; row++) {
      int column = 0;
      for (; column + Strips.WIDTH <= width; column += Strips.WIDTH) {
        gather(row, right, column, product.data, product.start(row) + column);
      }
      for (int k = starts[row]; column < width && k < starts[row + 1]; k++) {
        Loops.addScaled(
            value(k),
            right.data,
            right.start(indices[k]) + column,
            product.data,
            product.start(row) + column,
            width - column);
      }
    }
  }

  @Override
  public void addTransposeTimes(DenseMatrix right, DenseMatrix sum) {
    if (sum.isVector()) {
      for (int row = 0; row < rows; row++) {
        double scale = right.get(row, 0);
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          sum.data[sum.offset + indices[k]] += scale * value(k);
        }
      }
      return;
    }
    int width = right.columns();
    for (int row = 0; row < rows; row++) {
      int column = right.isZeroRow(row) ? width : 0;
      for (; column + Strips.WIDTH <= width; column += Strips.WIDTH) {
        scatter(row, right.data, right.start(row) + column, sum, column);
      }
      for (int k = starts[row]; column < width && k < starts[row + 1]; k++) {
        Loops.addScaled(
            value(k),
            right.data,
            right.start(row) + column,
            sum.data,
            sum.start(indices[k]) + column,
            width - column);
      }
    }
  }

  @Override
  public double[] quadraticForms(DenseMatrix symmetric) {
    double[] forms = new double[rows];
    for (int row = 0; row < rows; row++) {
      int end = starts[row + 1];
      for (int k = starts[row]; k < end; k++) {
        int line = symmetric.start(indices[k]);
        double later = 0;
        for (int l = k + 1; l < end; l++) {
          later += symmetric.data[line + indices[l]] * value(l);
        }
        forms[row] += value(k) * (symmetric.data[line + indices[k]] * value(k) + 2 * later);
      }
    }
    return forms;
  }

  /** aᵀMb for each row a, and the row b of the same number in another matrix. */
  double[] bilinearForms(DenseMatrix middle, DenseMatrix other) {
    double[] forms = new double[rows];
    for (int row = 0; row < rows; row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        forms[row] +=
            value(k)
                * Loops.dot(
                    middle.data,
                    middle.start(indices[k]),
                    other.data,
                    other.start(row),
                    other.columns());
      }
    }
    return forms;
  }

  @Override
  public void forEachEntry(int row, EntryVisitor visitor) {
    for (int k = starts[row]; k < starts[row + 1]; k++) {
      visitor.visit(indices[k], value(k));
    }
  }

  @Override
  public SparseMatrix select(int[] chosen, double[] scales) {
    int[] newStarts = new int[chosen.length + 1];
    for (int i = 0; i < chosen.length; i++) {
      newStarts[i + 1] = newStarts[i] + starts[chosen[i] + 1] - starts[chosen[i]];
    }

    int[] newIndices = new int[newStarts[chosen.length]];
    double[] newValues = new double[newIndices.length];
    for (int i = 0; i < chosen.length; i++) {
      int length = newStarts[i + 1] - newStarts[i];
      System.arraycopy(indices, starts[chosen[i]], newIndices, newStarts[i], length);
      for (int k = 0; k < length; k++) {
        newValues[newStarts[i] + k] = scales[i] * value(starts[chosen[i]] + k);
      }
    }
    return compact(chosen.length, columns, newStarts, newIndices, newValues);
  }

  @Override
  public void copyRow(int row, DenseMatrix target, int targetRow) {
    target.clearRow(targetRow);
    for (int k = starts[row]; k < starts[row + 1]; k++) {
      target.set(targetRow, indices[k], value(k));
    }
  }

  @Override
  public DenseMatrix columns(int[] chosen) {
    DenseMatrix copy = DenseMatrix.zeros(rows, chosen.length);
    for (int row = 0; row < rows; row++) {
      for (int k = 0; k < chosen.length; k++) {
        int place = Arrays.binarySearch(indices, starts[row], starts[row + 1], chosen[k]);
        copy.set(row, k, place < 0 ? 0 : value(place));
      }
    }
    return copy;
  }

  @Override
  public void addRowTo(int row, double scale, DenseMatrix target, int targetRow) {
    for (int k = starts[row]; k < starts[row + 1]; k++) {
      target.add(targetRow, indices[k], scale * value(k));
    }
  }

  @Override
  public double[] rowSquares() {
    double[] squares = new double[rows];
    for (int row = 0; row < rows; row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        squares[row] += value(k) * value(k);
      }
    }
    return squares;
  }

  @Override
  public void addCentredSquares(double[] sizes, double[] centre, double[] sums) {
    // Both sums add the same terms in the same order, so a full column leaves exactly nothing.
    double all = 0;
    double[] stored = new double[columns];
    for (int row = 0; row < rows; row++) {
      all += sizes[row] * sizes[row];
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        double gap = value(k) - sizes[row] * centre[indices[k]];
        sums[indices[k]] += gap * gap;
        stored[indices[k]] += sizes[row] * sizes[row];
      }
    }
    for (int column = 0; column < columns; column++) {
      sums[column] += (all - stored[column]) * centre[column] * centre[column];
    }
  }

  @Override
  public void addColumnSquares(double[] sums) {
    for (int k = 0; k < starts[rows]; k++) {
      sums[indices[k]] += value(k) * value(k);
    }
  }

  /** Adds thisᵀ × right to {@code sums}, and the rounding errors of doing so to {@code errors}. */
  void addTransposeTimes(double[] right, double[] sums, double[] errors) {
    for (int row = 0; row < rows; row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        Loops.addProductExactly(value(k), right[row], sums, errors, indices[k]);
      }
    }
  }

  /**
   * Adds thisᵀ × this to an upper triangle packed by rows. A large triangle is summed one of its
   * rows at a time, which stays in the processor's cache (Gustavson, 1978).
   */
  void addGram(double[] packed) {
    int entries = starts[rows];
    if (packed.length <= CACHED_ENTRIES || entries < LONG_ROW * rows) {
      for (int row = 0; row < rows; row++) {
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          addProducts(k, starts[row + 1], packed);
        }
      }
      return;
    }
    int[] ends = new int[entries];
    for (int row = 0; row < rows; row++) {
      Arrays.fill(ends, starts[row], starts[row + 1], starts[row + 1]);
    }
    Grouping byColumn = Grouping.of(Arrays.copyOf(indices, entries), columns);
    for (int place = 0; place < entries; place++) {
      addProducts(byColumn.member(place), ends[byColumn.member(place)], packed);
    }
  }

  /** Adds the products of an entry with itself and the later ones of its row. */
  private void addProducts(int entry, int end, double[] packed) {
    int base = Gram.rowBase(indices[entry], columns);
    double value = value(entry);
    for (int l = entry; l < end; l++) {
      packed[base + indices[l]] += value * value(l);
    }
  }

  /**
   * Adds a row's product with eight columns of a matrix to a stretch of an array. Its sums stay in
   * registers, which is several times as fast as a short loop for each entry.
   */
  private void gather(int row, DenseMatrix right, int column, double[] target, int start) {
    double[] data = right.data;
    double s0 = target[start];
    double s1 = target[start + 1];
    double s2 = target[start + 2];
    double s3 = target[start + 3];
    double s4 = target[start + 4];
    double s5 = target[start + 5];
    double s6 = target[start + 6];
    double s7 = target[start + 7];
    for (int k = starts[row]; k < starts[row + 1]; k++) {
      int first = right.start(indices[k]) + column;
      double value = value(k);
      s0 += value * data[first];
      s1 += value * data[first + 1];
      s2 += value * data[first + 2];
      s3 += value * data[first + 3];
      s4 += value * data[first + 4];
      s5 += value * data[first + 5];
      s6 += value * data[first + 6];
      s7 += value * data[first + 7];
    }
    target[start] = s0;
    target[start + 1] = s1;
    target[start + 2] = s2;
    target[start + 3] = s3;
    target[start + 4] = s4;
    target[start + 5] = s5;
    target[start + 6] = s6;
    target[start + 7] = s7;
  }

  /** The transpose of {@link #gather}. */
  private void scatter(int row, double[] source, int start, DenseMatrix sum, int column) {
    double[] data = sum.data;
    double s0 = source[start];
    double s1 = source[start + 1];
    double s2 = source[start + 2];
    double s3 = source[start + 3];
    double s4 = source[start + 4];
    double s5 = source[start + 5];
    double s6 = source[start + 6];
    double s7 = source[start + 7];
    for (int k = starts[row]; k < starts[row + 1]; k++) {
      int first = sum.start(indices[k]) + column;
      double value = value(k);
      data[first] += value * s0;
      data[first + 1] += value * s1;
      data[first + 2] += value * s2;
      data[first + 3] += value * s3;
      data[first + 4] += value * s4;
      data[first + 5] += value * s5;
      data[first + 6] += value * s6;
      data[first + 7] += value * s7;
    }
  }
}
