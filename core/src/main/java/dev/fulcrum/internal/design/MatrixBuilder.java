package dev.fulcrum.internal.design;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.Matrix;
import dev.fulcrum.internal.linalg.SparseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Gathers rows into a dense or a sparse matrix, in buffers that it reuses after {@link #clear}. */
public abstract class MatrixBuilder extends EntrySink {
  final int width;
  final double[] shifts;
  final double[] scales;

  final boolean intercept;

  public int rows;

  private MatrixBuilder(Scaling scaling) {
    shifts = scaling.shifts;
    scales = scaling.scales;
    width = scales.length;
    intercept = scaling.intercept;
  }

  public static MatrixBuilder of(Scaling scaling, int capacity) {
    return scaling.sparse ? new Sparse(scaling, capacity) : new Dense(scaling, capacity);
  }

  /** Starts a row, over any that was started and not kept. */
  public abstract void start();

  /** Keeps the row, multiplied by the square root of its weight. */
  public abstract void keep();

  /** The rows kept so far, over the builder's own buffers. */
  public abstract Matrix matrix();

  public void clear() {
    rows = 0;
  }

  private static final class Dense extends MatrixBuilder {
    private final double[] data;

    /** The row being built, in the input's units. Apart from the rest, its loops vectorize. */
    private final double[] row;

    Dense(Scaling scaling, int capacity) {
      super(scaling);
      data = new double[Math.multiplyExact(capacity, width)];
      row = new double[width];
    }

    @Override
    public void start() {
      Arrays.fill(row, 0);
      if (intercept) {
        row[0] = 1;
      }
    }

    @Override
    protected void put(int column, double value) {
      row[column] = value;
    }

    @Override
    protected double[] array() {
      return row;
    }

    @Override
    public void keep() {
      double root = Math.sqrt(weight);
      for (int j = 0; j < row.length; j++) {
        row[j] = (row[j] - shifts[j]) * scales[j] * root;
      }
      System.arraycopy(row, 0, data, rows++ * width, width);
    }

    @Override
    public Matrix matrix() {
      return DenseMatrix.wrap(data, rows, width);
    }
  }

  private static final class Sparse extends MatrixBuilder {
    /** What a row holds before anything is put: the intercept, and shifted zeros. */
    private final double[] blank;

    /** The columns that every row stores, and for each column its place among them or -1. */
    private final int[] always;

    private final int[] slots;
    private final int[] starts;
    private int[] indices = new int[1 << 10];
    private double[] values = new double[1 << 10];
    private int end;

    Sparse(Scaling scaling, int capacity) {
      super(scaling);
      blank = Arrays.stream(scaling.offsets()).map(offset -> 0 - offset).toArray();
      if (intercept) {
        blank[0] = 1;
      }
      always = IntStream.range(0, width).filter(column -> blank[column] != 0).toArray();
      slots =
          IntStream.range(0, width)
              .map(column -> Math.max(-1, Arrays.binarySearch(always, column)))
              .toArray();
      starts = new int[capacity + 1];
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
      double scaled = (value - shifts[column]) * scales[column];
      if (slots[column] >= 0) {
        values[starts[rows] + slots[column]] = scaled;
      } else if (scaled != 0) {
        append(column, scaled);
      }
    }

    @Override
    public void keep() {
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
      if (weight != 1) {
        Loops.scale(Math.sqrt(weight), values, first, end - first);
      }
      starts[++rows] = end;
    }

    @Override
    public Matrix matrix() {
      return new SparseMatrix(rows, width, starts, indices, values);
    }

    private void append(int column, double value) {
      if (end == indices.length) {
        indices = Arrays.copyOf(indices, 2 * end);
        values = Arrays.copyOf(values, 2 * end);
      }
      indices[end] = column;
      values[end++] = value;
    }
  }
}
