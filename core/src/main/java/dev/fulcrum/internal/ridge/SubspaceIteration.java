package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Eigensystem;
import dev.fulcrum.internal.rows.RowBlock;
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

  /**
   * Of rows on the driver, by subspace iteration from random sums of them. It works on the left
   * vectors, which are the shorter ones for a sample of a wide table.
   */
  static SubspaceIteration of(List<RowBlock> blocks, double[] centre, int rank, long seed) {
    KeyedRandom random = KeyedRandom.of(seed, 0);
    int rows = blocks.stream().mapToInt(RowBlock::size).sum();
    double[] mix =
        blocks.stream()
            .flatMapToLong(block -> Arrays.stream(block.positions()).mapToLong(block::id))
            .mapToObj(random::stream)
            .flatMapToDouble(stream -> stream.doubles(rank, -1, 1))
            .toArray();
    List<CentredRows> parts = blocks.stream().map(block -> new CentredRows(block, centre)).toList();
    DenseMatrix left = orthonormal(DenseMatrix.wrap(mix, rows, rank));
    for (int step = 0; step < ITERATIONS; step++) {
      DenseMatrix pulled = times(parts, centre, transposeTimes(parts, centre, left));
      DenseMatrix gram = DenseMatrix.zeros(left.columns(), left.columns());
      Blas.addTransposeProduct(1, left, pulled, gram);
      left = improved(left, gram, pulled);
    }
    DenseMatrix basis = orthonormal(transposeTimes(parts, centre, left));
    DenseMatrix image = times(parts, centre, basis);
    DenseMatrix gram = DenseMatrix.zeros(basis.columns(), basis.columns());
    Blas.addTransposeProduct(1, image, image, gram);
    return within(basis, gram);
  }

  private static DenseMatrix times(List<CentredRows> parts, double[] centre, DenseMatrix v) {
    double[] centreTimes = CentredMatrix.times(centre, v);
    DenseMatrix image =
        DenseMatrix.zeros(parts.stream().mapToInt(CentredRows::size).sum(), v.columns());
    int first = 0;
    for (CentredRows part : parts) {
      image.rowWindow(first, part.size()).set(part.times(v, centreTimes));
      first += part.size();
    }
    return image;
  }

  private static DenseMatrix transposeTimes(
      List<CentredRows> parts, double[] centre, DenseMatrix y) {
    DenseMatrix sum = DenseMatrix.zeros(centre.length + 1, y.columns());
    int first = 0;
    for (CentredRows part : parts) {
      part.addTransposeTimes(y.rowWindow(first, part.size()), sum);
      first += part.size();
    }
    return CentredRows.settled(sum, centre);
  }

  /**
   * One step of the power method, in one pass. Taking it from the best vectors keeps small ones
   * from drowning in the large.
   */
  static DenseMatrix improved(CentredMatrix matrix, DenseMatrix basis) {
    CentredMatrix.Products products = matrix.multiply(basis, true, new int[0]);
    return improved(basis, products.gram(), products.pulled());
  }

  /** That step for a symmetric matrix M, given VᵀMV and MV. */
  private static DenseMatrix improved(DenseMatrix basis, DenseMatrix gram, DenseMatrix pulled) {
    Eigensystem system = Blas.eigensystem(gram);
    SubspaceIteration best = within(basis, system);
    DenseMatrix next = pulled.times(descending(system));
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
