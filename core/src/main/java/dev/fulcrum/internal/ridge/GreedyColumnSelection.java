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
 * and Kamel, 2011). E is kept as the points times a small matrix, so a step reads them only once.
 */
final class GreedyColumnSelection {
  /**
   * Updated sums are taken afresh once what is left has fallen to this share, before their digits
   * cancel.
   */
  private static final double STALE = 0.01;

  /** Each vector's squared norm outside the subspace. */
  private final double[] outside;

  private DenseMatrix points;

  /** E is the points times this. */
  private DenseMatrix pending;

  /** EᵀE. */
  private DenseMatrix gram;

  /** For each row e of E, ‖e‖² and ‖Ee‖². */
  private double[] left = {};

  private double[] shared = {};
  private double leftWhenFresh;

  private GreedyColumnSelection(DenseMatrix points, double[] squares) {
    this.points = points;
    this.pending = DenseMatrix.identity(points.columns());
    this.gram = pending;
    takeSums();
    this.outside = Loops.vector(squares.length, i -> Math.max(0, squares[i] - left[i]));
  }

  /**
   * Returns the chosen ones, the best first.
   *
   * @param points each vector's part in a leading subspace
   * @param squares their whole squared norms. What lies outside the subspace is taken to be each
   *     vector's own.
   */
  static int[] choose(DenseMatrix points, double[] squares, int count) {
    GreedyColumnSelection selection = new GreedyColumnSelection(points, squares);
    BitSet taken = new BitSet();
    IntStream.Builder chosen = IntStream.builder();
    while (taken.cardinality() < count) {
      int[] best =
          Loops.largest(squares.length, 1, i -> taken.get(i) ? 0 : selection.gain(i, squares[i]));
      if (best.length == 0) {
        break;
      }
      taken.set(best[0]);
      chosen.add(best[0]);
      selection.deflate(best[0]);
    }
    return chosen.build().toArray();
  }

  private double gain(int i, double square) {
    double rest = left[i] + outside[i];
    return rest <= 1e-12 * square ? 0 : (shared[i] + outside[i] * (left[i] + rest)) / rest;
  }

  private void takeSums() {
    DenseMatrix fresh = DenseMatrix.zeros(points.columns(), points.columns());
    Blas.addTransposeProduct(1, points, points, fresh);
    gram = fresh;
    left = points.rowSquares();
    shared = RowPanels.map(points, rows -> rows.quadraticForms(fresh));
    leftWhenFresh = Arrays.stream(left).sum();
  }

  /** Takes one vector's direction out of all, and updates their sums. */
  private void deflate(int chosen) {
    DenseMatrix direction = points.rowWindow(chosen, 1).times(pending).transposed();
    double inside = Loops.dot(direction.array(), direction.array());
    if (inside == 0) {
      return;
    }
    double whole = inside + outside[chosen];
    DenseMatrix pulled = gram.times(direction);
    double squared = Loops.dot(direction.array(), pulled.array());
    DenseMatrix along = pending.times(direction);
    DenseMatrix across = pending.times(pulled);
    RowPanels.forEach(
        points,
        (first, rows) -> {
          double[] once = rows.times(along).array();
          double[] twice = rows.times(across).array();
          for (int i = 0; i < once.length; i++) {
            double share = once[i] / whole;
            left[first + i] = Math.max(0, left[first + i] - share * once[i]);
            shared[first + i] += share * (share * squared - 2 * twice[i]);
          }
        });

    DenseMatrix step = DenseMatrix.identity(points.columns());
    Blas.addProduct(
        (Math.sqrt(outside[chosen] / whole) - 1) / inside, direction, direction.transposed(), step);
    pending = pending.times(step);
    gram = step.times(gram).times(step);
    if (Arrays.stream(left).sum() < STALE * leftWhenFresh) {
      points = points.times(pending);
      pending = DenseMatrix.identity(points.columns());
      takeSums();
    }
  }
}
