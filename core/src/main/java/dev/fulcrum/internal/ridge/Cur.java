package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A ≈ CUR, for some columns C and rows R of A, with the best core U = C⁺AR⁺. (Mahoney and Drineas,
 * "CUR matrix decompositions for improved data analysis", 2009.)
 *
 * @param columnsCaptured ‖CC⁺A‖²
 * @param captured ‖CUR‖²
 */
public record Cur(DenseMatrix core, double columnsCaptured, double captured) {
  /** From AᵀC, and R as it is. */
  static Cur of(DenseMatrix pulled, int[] columns, DenseMatrix rows) {
    DenseMatrix left = inverseRoot(pulled.rows(columns));
    DenseMatrix right = inverseRoot(rows.times(rows.transposed()));
    DenseMatrix onColumns = pulled.times(left);
    DenseMatrix onBoth = right.transposed().times(rows.times(onColumns));
    return new Cur(
        right.times(onBoth).times(left.transposed()).transposed(),
        Arrays.stream(onColumns.rowSquares()).sum(),
        Arrays.stream(onBoth.rowSquares()).sum());
  }

  /** A W that makes XW orthonormal where X has rank, given XᵀX. */
  private static DenseMatrix inverseRoot(DenseMatrix gram) {
    int[] all = IntStream.range(0, gram.rows()).toArray();
    double[] scales =
        Arrays.stream(all)
            .mapToDouble(k -> gram.get(k, k) > 0 ? 1 / Math.sqrt(gram.get(k, k)) : 0)
            .toArray();
    return Blas.eigensystem(gram.select(all, scales).transposed().select(all, scales))
        .map(value -> value > 1e-11 ? 1 / Math.sqrt(value) : 0)
        .select(all, scales);
  }
}
