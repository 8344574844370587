package dev.fulcrum.internal.linalg;

import dev.fulcrum.internal.Grouping;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A sparse matrix of many columns, as a list of entries in the order of their columns. A product
 * then goes through its long operand once, in order, and jumps about only in the short one, which
 * the processor's cache holds. That is about five times as fast as by rows.
 *
 * <p>Reading a single row scans all entries. For many rows, take {@link #sparseColumns} first.
 */
public final class CoordinateMatrix implements Matrix {
  private static final long serialVersionUID = 1;

  /** A row's number takes two bytes. */
  public static final int MOST_ROWS = 1 << Character.SIZE;

  private final int rows;
  private final int columns;
  private final char[] rowOf;
  private final int[] columnOf;

  /** Empty if every entry is 1. */
  private final double[] values;

  /** Copies the entries in the first so many columns of a matrix. Its other columns become zero. */
  CoordinateMatrix(SparseMatrix source, int keptColumns) {
    Objects.checkIndex(source.rows(), MOST_ROWS + 1);
    rows = source.rows();
    columns = source.columns();
    int[] next = new int[columns + 1];
    boolean holdsOnes = true;
    for (int k = 0; k < source.starts[rows]; k++) {
      next[source.indices[k] + 1]++;
      holdsOnes &= source.value(k) == 1 || source.indices[k] >= keptColumns;
    }
    for (int column = 0; column < columns; column++) {
      next[column + 1] += next[column];
    }
    columnOf = new int[next[keptColumns]];
    for (int column = 0; column < keptColumns; column++) {
      Arrays.fill(columnOf, next[column], next[column + 1], column);
    }
    rowOf = new char[columnOf.length];
    values = new double[holdsOnes ? 0 : columnOf.length];
    for (int row = 0; row < rows; row++) {
      for (int k = source.starts[row]; k < source.starts[row + 1]; k++) {
        int place = next[source.indices[k]]++;
        if (place < rowOf.length) {
          rowOf[place] = (char) row;
        }
        if (place < values.length) {
          values[place] = source.value(k);
        }
      }
    }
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
    return rowOf.length;
  }

  @Override
  public DenseMatrix times(DenseMatrix right) {
    DenseMatrix product = DenseMatrix.zeros(rows, right.columns());
    int first = 0;
    for (; first + Strips.WIDTH <= right.columns(); first += Strips.WIDTH) {
      addStripProduct(right, first, product);
    }
    for (; first < right.columns(); first++) {
      product.setColumn(
          first, times(right.isWholeVector() ? right.data : right.columnValues(first)));
    }
    return product;
  }

  @Override
  public void addTransposeTimes(DenseMatrix right, DenseMatrix sum) {
    int first = 0;
    for (; first + Strips.WIDTH <= right.columns(); first += Strips.WIDTH) {
      addTransposeStripProduct(right, first, sum);
    }
    for (; first < right.columns(); first++) {
      double[] sums = sum.isWholeVector() ? sum.data : sum.columnValues(first);
      addTransposeTimes(right.columnValues(first), sums);
      if (!sum.isWholeVector()) {
        sum.setColumn(first, sums);
      }
    }
  }

  @Override
  public void forEachEntry(CellVisitor visitor) {
    for (int k = 0; k < rowOf.length; k++) {
      visitor.visit(rowOf[k], columnOf[k], value(k));
    }
  }

  @Override
  public SparseMatrix sparseColumns(int[] chosen) {
    int[] firsts = Arrays.stream(chosen).map(this::firstEntry).toArray();
    int[] ends = Arrays.stream(chosen).map(column -> firstEntry(column + 1)).toArray();
    int[] starts = new int[rows + 1];
    for (int j = 0; j < chosen.length; j++) {
      for (int k = firsts[j]; k < ends[j]; k++) {
        starts[rowOf[k] + 1]++;
      }
    }
    for (int row = 0; row < rows; row++) {
      starts[row + 1] += starts[row];
    }
    int[] next = starts.clone();
    int[] indices = new int[starts[rows]];
    double[] kept = new double[values.length == 0 ? 0 : indices.length];
    for (int j = 0; j < chosen.length; j++) {
      for (int k = firsts[j]; k < ends[j]; k++) {
        int place = next[rowOf[k]]++;
        indices[place] = j;
        if (values.length > 0) {
          kept[place] = values[k];
        }
      }
    }
    return new SparseMatrix(rows, chosen.length, starts, indices, kept);
  }

  @Override
  public DenseMatrix columns(int[] chosen) {
    DenseMatrix copy = DenseMatrix.zeros(rows, chosen.length);
    for (int j = 0; j < chosen.length; j++) {
      for (int k = firstEntry(chosen[j]), end = firstEntry(chosen[j] + 1); k < end; k++) {
        copy.set(rowOf[k], j, value(k));
      }
    }
    return copy;
  }

  @Override
  public double[] rowSquares() {
    double[] squares = new double[rows];
    forEachEntry((row, column, value) -> squares[row] += value * value);
    return squares;
  }

  @Override
  public void addColumnSquares(double[] sums) {
    forEachEntry((row, column, value) -> sums[column] += value * value);
  }

  @Override
  public void forEachEntry(int row, EntryVisitor visitor) {
    forEachEntry(
        (own, column, value) -> {
          if (own == row) {
            visitor.visit(column, value);
          }
        });
  }

  @Override
  public void addRowTo(int row, double scale, DenseMatrix target, int targetRow) {
    forEachEntry(row, (column, value) -> target.add(targetRow, column, scale * value));
  }

  @Override
  public Matrix select(int[] chosen, double[] scales) {
    BitSet wanted = new BitSet();
    Arrays.stream(chosen).forEach(wanted::set);
    return byRows(wanted::get).select(chosen, scales);
  }

  @Override
  public void addCentredSquares(double[] sizes, double[] centre, double[] sums) {
    byRows(row -> true).addCentredSquares(sizes, centre, sums);
  }

  @Override
  public double[] quadraticForms(DenseMatrix symmetric) {
    return byRows(row -> true).quadraticForms(symmetric);
  }

  /** A copy in which only the wanted rows have their entries. */
  private SparseMatrix byRows(IntPredicate isWanted) {
    int[] entries = IntStream.range(0, rowOf.length).filter(k -> isWanted.test(rowOf[k])).toArray();
    Grouping byRow = Grouping.of(Arrays.stream(entries).map(k -> rowOf[k]).toArray(), rows);
    return new SparseMatrix(
        rows,
        columns,
        IntStream.rangeClosed(0, rows).map(byRow::start).toArray(),
        IntStream.range(0, entries.length)
            .map(place -> columnOf[entries[byRow.member(place)]])
            .toArray(),
        Loops.vector(entries.length, place -> value(entries[byRow.member(place)])));
  }

  private double value(int entry) {
    return values.length == 0 ? 1 : values[entry];
  }

  /** The number of entries in the columns before this one. */
  private int firstEntry(int column) {
    int low = 0;
    for (int high = columnOf.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (columnOf[middle] < column) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private double[] times(double[] x) {
    double[] product = new double[rows];
    for (int k = 0; k < rowOf.length; k++) {
      product[rowOf[k]] += value(k) * x[columnOf[k]];
    }
    return product;
  }

  /** Neighbouring entries add to one sum and wait for each other, so four runs go side by side. */
  private void addTransposeTimes(double[] y, double[] sums) {
    int run = rowOf.length / 4;
    for (int k = 0; k < run; k++) {
      addEntry(k, y, sums);
      addEntry(k + run, y, sums);
      addEntry(k + 2 * run, y, sums);
      addEntry(k + 3 * run, y, sums);
    }
    for (int k = 4 * run; k < rowOf.length; k++) {
      addEntry(k, y, sums);
    }
  }

  private void addEntry(int k, double[] y, double[] sums) {
    sums[columnOf[k]] += value(k) * y[rowOf[k]];
  }

  private void addStripProduct(DenseMatrix right, int first, DenseMatrix sum) {
    for (int k = 0; k < rowOf.length; k++) {
      Strips.addScaled(
          value(k),
          right.data,
          right.start(columnOf[k]) + first,
          sum.data,
          sum.start(rowOf[k]) + first);
    }
  }

  private void addTransposeStripProduct(DenseMatrix right, int first, DenseMatrix sum) {
    for (int k = 0; k < rowOf.length; k++) {
      Strips.addScaled(
          value(k),
          right.data,
          right.start(rowOf[k]) + first,
          sum.data,
          sum.start(columnOf[k]) + first);
    }
  }
}
