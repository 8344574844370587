package dev.fulcrum.internal.design;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.SparseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Builds a matrix in compressed sparse rows, or the sparse part of a split one. */
final class SparseBuilder extends MatrixBuilder {
  private final double[] shifts;
  private final double[] scales;
  private final boolean holdsNumbers;
  private final ScalingCheck check;

  /** Whether no column is shifted or scaled, which spares a wide matrix three look-ups an entry. */
  private final boolean keepsUnits;

  /** What a row holds before anything is put: the intercept, and shifted zeros. */
  private final double[] blank;

  /** The columns that every row stores, and for each column its place among them or -1. */
  private final int[] always;

  private final int[] slots;
  private final int[] starts;

  /** For each row of a run, where its next level goes. */
  private final int[] nextPlaces;

  private int[] indices = new int[1 << 10];
  private double[] values = new double[1 << 10];
  private int rows;
  private int end;

  SparseBuilder(Scaling scaling, int capacity, ScalingCheck check) {
    this.check = check;
    shifts = scaling.shifts;
    scales = scaling.scales;
    holdsNumbers = scaling.layout() == Scaling.Layout.SPARSE;
    blank = Arrays.stream(scaling.offsets()).map(offset -> 0 - offset).toArray();
    if (scaling.intercept) {
      blank[0] = 1;
    }
    always =
        IntStream.range(0, blank.length)
            .filter(column -> holdsNumbers && blank[column] != 0)
            .toArray();
    slots =
        IntStream.range(0, blank.length)
            .map(column -> Math.max(-1, Arrays.binarySearch(always, column)))
            .toArray();
    starts = new int[capacity + 1];
    nextPlaces = new int[capacity];
    keepsUnits =
        IntStream.range(0, blank.length)
            .allMatch(column -> shifts[column] == 0 && scales[column] == 1);
  }

  @Override
  public void start() {
    end = starts[rows];
    for (int column : always) {
      append(column, blank[column]);
    }
  }

  @Override
  protected void put(int column, double value) {
    if (check.watches(column)) {
      check.see(column, value);
    }
    double scaled = keepsUnits ? value : (value - shifts[column]) * scales[column];
    if (!keepsUnits && slots[column] >= 0) {
      values[starts[rows] + slots[column]] = scaled;
    } else if (scaled != 0) {
      append(column, scaled);
    }
  }

  @Override
  public void keep(double factor) {
    int first = starts[rows];
    // Entries arrive almost in order, which is insertion sort's best case.
    for (int k = first + 1; k < end; k++) {
      int index = indices[k];
      double value = values[k];
      int place = k;
      for (; place > first && indices[place - 1] > index; place--) {
        indices[place] = indices[place - 1];
        values[place] = values[place - 1];
      }
      indices[place] = index;
      values[place] = value;
    }
    if (factor != 1) {
      Loops.scale(factor, values, first, end - first);
    }
    starts[++rows] = end;
  }

  @Override
  public void keep(ColumnBuffers columns, double[] factors, int from, int to) {
    if (!holdsNumbers) {
      keepLevels(columns, factors, from, to);
      return;
    }
    for (int i = from; i < to; i++) {
      start();
      for (int k = 0; k < columns.numbers.length; k++) {
        put(columns.numberTargets[k], columns.numbers[k][i]);
      }
      for (int k = 0; k < columns.levels.length; k++) {
        if (columns.levels[k][i] > 0) {
          put(columns.levelTargets[k] + columns.levels[k][i] - 1, 1);
        }
      }
      keep(factors[i]);
    }
  }

  @Override
  public SparseMatrix matrix() {
    return new SparseMatrix(rows, scales.length, starts, indices, values);
  }

  @Override
  public void clear() {
    rows = 0;
  }

  /**
   * Takes a category at a time, in long loops. They come in the order of their columns, so nothing
   * needs sorting. A first level has no column.
   */
  private void keepLevels(ColumnBuffers columns, double[] factors, int from, int to) {
    int[] next = nextPlaces;
    Arrays.fill(next, from, to, 0);
    for (int[] levels : columns.levels) {
      for (int i = from; i < to; i++) {
        next[i] += Math.min(1, levels[i]);
      }
    }
    for (int i = from, place = starts[rows]; i < to; i++) {
      int count = next[i];
      next[i] = place;
      place += count;
      starts[rows + 1 + i - from] = place;
    }
    rows += to - from;
    reserve(starts[rows]);
    for (int k = 0; k < columns.levels.length; k++) {
      putLevels(columns.levels[k], columns.levelTargets[k] - 1, factors, from, to);
    }
  }

  private void putLevels(int[] levels, int beforeFirst, double[] factors, int from, int to) {
    int[] next = nextPlaces;
    for (int i = from; i < to; i++) {
      if (levels[i] > 0) {
        indices[next[i]] = beforeFirst + levels[i];
        values[next[i]++] = scales[beforeFirst + levels[i]] * factors[i];
      }
    }
  }

  private void append(int column, double value) {
    reserve(end + 1);
    indices[end] = column;
    values[end++] = value;
  }

  private void reserve(int entries) {
    if (entries > indices.length) {
      indices = Arrays.copyOf(indices, Math.max(entries, 2 * indices.length));
      values = Arrays.copyOf(values, indices.length);
    }
  }
}
