package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.RowPanels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Chooses a few vectors whose span holds most of all of them, greedily. Each step takes the vector
 * v that maximizes ‖Eᵀv‖²/‖v‖², where E holds what the chosen ones leave of all (Farahat, Ghodsi
 * and Kamel, 2011).
 */
final class GreedyColumnSelection {
  /**
   * Updated sums are taken afresh once what is left has fallen to this share, before their digits
   * cancel.
   */
  private static final double STALE = 0.01;

  private GreedyColumnSelection() {}

  /**
   * Returns the chosen ones, the best first.
   *
   * @param points each vector's part in a leading subspace; they are used up
   * @param squares their whole squared norms. What lies outside the subspace is taken to be each
   *     vector's own.
   */
  static int[] choose(DenseMatrix points, double[] squares, int count) {
    double[] inside = points.rowSquares();
    double[] outside =
        IntStream.range(0, squares.length)
            .mapToDouble(i -> Math.max(0, squares[i] - inside[i]))
            .toArray();
    BitSet taken = new BitSet();
    IntStream.Builder chosen = IntStream.builder();
    double[] shared = new double[squares.length];
    double fresh = Double.POSITIVE_INFINITY;
    while (taken.cardinality() < count) {
      double[] left = points.rowSquares();
      if (Arrays.stream(left).sum() < STALE * fresh) {
        fresh = Arrays.stream(left).sum();
        DenseMatrix gram = DenseMatrix.zeros(points.columns(), points.columns());
        Blas.addTransposeProduct(1, points, points, gram);
        System.arraycopy(
            RowPanels.map(points, rows -> rows.rowProducts(rows.times(gram))),
            0,
            shared,
            0,
            shared.length);
      }
      int[] best =
          Loops.largest(
              squares.length,
              1,
              i ->
                  taken.get(i) || left[i] + outside[i] <= 1e-12 * squares[i]
                      ? 0
                      : (shared[i] + outside[i] * (2 * left[i] + outside[i]))
                          / (left[i] + outside[i]));
      if (best.length == 0) {
        break;
      }
      int i = best[0];
      taken.set(i);
      chosen.add(i);
      if (left[i] > 0) {
        deflate(points, i, left[i], outside[i], shared);
      }
    }
    return chosen.build().toArray();
  }

  /**
   * Takes one vector's direction out of all, and updates each one's sum of squared products with
   * the others.
   */
  private static void deflate(
      DenseMatrix points, int chosen, double left, double outside, double[] shared) {
    DenseMatrix direction = points.rows(new int[] {chosen});
    DenseMatrix along = points.times(direction.transposed());
    DenseMatrix pulled = DenseMatrix.zeros(points.columns(), 1);
    points.addTransposeTimes(along, pulled);
    double[] twice = points.times(pulled).array();
    double[] once =
        Arrays.stream(along.array()).map(product -> product / (left + outside)).toArray();
    double squared = Loops.dot(along.array(), along.array());
    Arrays.setAll(shared, i -> shared[i] + once[i] * (once[i] * squared - 2 * twice[i]));
    Blas.addProduct((Math.sqrt(outside / (left + outside)) - 1) / left, along, direction, points);
  }
}
