package dev.fulcrum.internal.solve;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Gram;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The unknowns y in which a fit to [A b] moves its coefficients. Whitened ones make any A well
 * conditioned and leave out its dependent columns. Plain ones are the coefficients themselves, as a
 * penalty needs them.
 */
public final class CoefficientBasis {
  private final QrFactor factor;
  private final boolean whitened;
  private final int[] columns;

  public CoefficientBasis(QrFactor factor, boolean whitened) {
    this.factor = factor;
    this.whitened = whitened;
    this.columns =
        IntStream.range(0, factor.columns() - 1)
            .filter(j -> !whitened || factor.isIndependent(j))
            .toArray();
  }

  public int size() {
    return columns.length;
  }

  /** The change of all of [A b]'s coefficients for a change of the unknowns. */
  public double[] lift(double[] y) {
    double[] v = new double[factor.columns()];
    IntStream.range(0, y.length).forEach(k -> v[columns[k]] = y[k]);
    if (whitened) {
      Blas.solve(factor.r(), DenseMatrix.column(v));
    }
    return v;
  }

  /** A gradient, or a row, in the unknowns. */
  public double[] restrict(double[] gradient) {
    double[] g = gradient.clone();
    if (whitened) {
      Blas.solveTransposed(factor.r(), DenseMatrix.column(g));
    }
    return Arrays.stream(columns).mapToDouble(j -> g[j]).toArray();
  }

  /** Many rows in the unknowns. The argument is used up. */
  public DenseMatrix restrict(DenseMatrix rows) {
    if (whitened) {
      Blas.solveRight(factor.r(), rows);
    }
    for (int i = 0; i < rows.rows(); i++) {
      for (int k = 0; k < columns.length; k++) {
        rows.set(i, k, rows.get(i, columns[k]));
      }
    }
    return rows.window(0, rows.rows(), 0, columns.length);
  }

  /** What to sum a Gram matrix with, for {@link #restrict(Gram)}. */
  public @Nullable DenseMatrix whitener() {
    return whitened ? factor.whitener() : null;
  }

  public DenseMatrix restrict(Gram gram) {
    return (whitened ? factor.whiten(gram) : gram.symmetric()).window(0, size(), 0, size());
  }
}
