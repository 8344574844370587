package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Eigensystem;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.KeyedRandom;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.LocalMatrix;
import dev.fulcrum.internal.solve.QrFactor;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Approximate leading right singular vectors of a matrix. They come from randomized subspace
 * iteration, V ← orth(AᵀAV) (Halko, Martinsson and Tropp, 2011).
 *
 * @param vectors orthonormal columns
 * @param squares ‖Av‖² for each, the greatest first
 */
@SuppressWarnings("ArrayRecordComponent")
record SubspaceIteration(DenseMatrix vectors, double[] squares) implements Serializable {
  private static final int ITERATIONS = 3;

  /** Of rows on the driver, by subspace iteration from random sums of them. */
  static SubspaceIteration of(List<RowBlock> blocks, double[] centre, int rank, long seed) {
    KeyedRandom random = KeyedRandom.of(seed, 0);
    DenseMatrix start = DenseMatrix.zeros(centre.length, rank);
    DenseMatrix owed = DenseMatrix.zeros(1, rank);
    for (RowBlock block : blocks) {
      double[] mix =
          Arrays.stream(block.positions())
              .mapToObj(i -> random.stream(block.id(i)))
              .flatMapToDouble(stream -> stream.doubles(rank, -1, 1))
              .toArray();
      new CentredRows(block, centre)
          .addTransposeTimes(DenseMatrix.wrap(mix, block.size(), rank), start, owed);
    }
    CentredMatrix matrix = new CentredMatrix(RowSource.of(blocks), centre);
    DenseMatrix basis = orthonormal(start.less(centre, owed.array()));
    for (int step = 0; step < ITERATIONS; step++) {
      basis = improved(matrix, basis);
    }
    return within(basis, matrix.multiply(basis, false, new int[0]).gram());
  }

  /**
   * One step of the power method, in one pass. Taking it from the best vectors keeps small ones
   * from drowning in the large.
   */
  static DenseMatrix improved(CentredMatrix matrix, DenseMatrix basis) {
    CentredMatrix.Products products = matrix.multiply(basis, true, new int[0]);
    Eigensystem system = Blas.eigensystem(products.gram());
    SubspaceIteration best = within(basis, system);
    DenseMatrix next = products.pulled().times(descending(system));
    double floor = best.squares.length == 0 ? 0 : 1e-12 * best.squares[0];
    for (int j = 0; j < next.rows(); j++) {
      for (int k = 0; k < next.columns(); k++) {
        next.set(
            j,
            k,
            best.squares[k] > floor ? next.get(j, k) / best.squares[k] : best.vectors.get(j, k));
      }
    }
    return orthonormal(next);
  }

  /** The best vectors in the span of a basis V, given (AV)ᵀAV. */
  static SubspaceIteration within(DenseMatrix basis, DenseMatrix gram) {
    return within(basis, Blas.eigensystem(gram));
  }

  private static SubspaceIteration within(DenseMatrix basis, Eigensystem system) {
    int rank = basis.columns();
    return new SubspaceIteration(
        basis.times(descending(system)),
        IntStream.range(0, rank)
            .mapToDouble(k -> Math.max(0, system.values()[rank - 1 - k]))
            .toArray());
  }

  /** A basis of the columns, without those that depend on earlier ones. */
  static DenseMatrix orthonormal(DenseMatrix columns) {
    if (columns.columns() == 0) {
      return columns;
    }
    QrFactor factor = CholeskyQr.factor(LocalMatrix.of(columns), 1e-13);
    return factor.whitenRows(columns).columns(factor.independentColumns());
  }

  private static DenseMatrix descending(Eigensystem system) {
    int rank = system.values().length;
    return system
        .vectors()
        .rows(IntStream.range(0, rank).map(k -> rank - 1 - k).toArray())
        .transposed();
  }
}
