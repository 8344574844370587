package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.Cholesky;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.RowPanels;
import dev.fulcrum.internal.solve.LocalMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Chooses landmarks among weighted points on the driver. As in randomly pivoted Cholesky (Chen,
 * Epperly, Tropp and Webber), points are proposed in proportion to what the landmarks so far miss
 * of them. Of each block of proposals, the half that lessens the trace error most is kept.
 */
final class PivotedCholesky {
  private static final int MOST_BLOCK = 64;

  /** What is missed of a point below this share of k(x, x) is rounding. */
  private static final double ROUNDING = 1e-14;

  /**
   * A pivot is skipped if elimination within its block has shrunk it below this fraction, since it
   * would magnify rounding.
   */
  private static final double STABLE = 1e-3;

  private final KernelFunction kernel;
  private final DenseMatrix points;
  private final double[] weights;
  private final double[] diagonal;
  private final double[] missed;
  private final DenseMatrix features;
  private final List<Integer> pivots = new ArrayList<>();

  /** Chooses this many, or fewer if nothing is left to explain. */
  PivotedCholesky(
      KernelFunction kernel, DenseMatrix points, double[] weights, int count, long seed) {
    this.kernel = kernel;
    this.points = points;
    this.weights = weights;
    diagonal = kernel.diagonal(points);
    missed = diagonal.clone();
    features = DenseMatrix.zeros(points.rows(), Math.min(count, points.rows()));
    SplittableRandom random = new SplittableRandom(seed);
    while (pivots.size() < features.columns()) {
      int block =
          Math.min(features.columns() - pivots.size(), Math.min(MOST_BLOCK, 4 + pivots.size() / 8));
      int[] proposals =
          Loops.largest(
              missed.length,
              2 * block,
              i ->
                  missed[i] > ROUNDING * diagonal[i]
                      ? weights[i] * missed[i] / random.nextExponential()
                      : 0);
      if (proposals.length == 0) {
        break;
      }
      extend(proposals, block);
    }
  }

  /** In the order of their choice. */
  int[] pivots() {
    return pivots.stream().mapToInt(pivot -> pivot).toArray();
  }

  Nystrom nystrom() {
    return new Nystrom(kernel, points.rows(pivots()), features().rows(pivots()).transposed());
  }

  /** The partial Cholesky factor: a row of Nyström features for each point. */
  DenseMatrix features() {
    return features.window(0, points.rows(), 0, pivots.size());
  }

  double trace() {
    return Loops.dot(weights, diagonal);
  }

  double traceError() {
    return Loops.dot(weights, missed);
  }

  private void extend(int[] proposals, int most) {
    DenseMatrix columns = kernel.between(points, points.rows(proposals));
    DenseMatrix known = features().rows(proposals).transposed();
    RowPanels.forEach(
        features(),
        (first, rows) -> Blas.addProduct(-1, rows, known, columns.rowWindow(first, rows.rows())));
    int[] all = IntStream.range(0, points.rows()).toArray();
    DenseMatrix overlaps = LocalMatrix.weighted(columns, weights).gram(null).symmetric();
    DenseMatrix own = columns.rows(proposals);
    IntStream.range(0, proposals.length)
        .forEach(k -> missed[proposals[k]] = Math.max(0, own.get(k, k)));
    int[] kept = best(own, overlaps, proposals, most);
    int[] chosen = Arrays.stream(kept).map(k -> proposals[k]).toArray();
    DenseMatrix added = columns.columns(kept);
    Blas.solveRight(Cholesky.exact(added.rows(chosen)).r(), added);
    DenseMatrix target = features.window(0, points.rows(), pivots.size(), kept.length);
    double[] held = added.rowSquares();
    for (int i : all) {
      added.copyRow(i, target, i);
      missed[i] = Math.max(0, missed[i] - held[i]);
    }
    for (int pivot : chosen) {
      missed[pivot] = 0;
      pivots.add(pivot);
    }
  }

  /**
   * Greedy elimination within a block, given its part of the residual kernel G, and GᵀWG. Both are
   * used up.
   */
  private int[] best(DenseMatrix own, DenseMatrix overlaps, int[] proposals, int most) {
    int size = proposals.length;
    IntStream.Builder kept = IntStream.builder();
    for (int step = 0; step < most; step++) {
      int[] next =
          Loops.largest(
              size,
              1,
              k ->
                  own.get(k, k)
                          > Math.max(
                              ROUNDING * diagonal[proposals[k]], STABLE * missed[proposals[k]])
                      ? Math.max(Double.MIN_NORMAL, overlaps.get(k, k) / own.get(k, k))
                      : 0);
      if (next.length == 0) {
        break;
      }
      int pivot = next[0];
      kept.add(pivot);
      double[] row = own.rowValues(pivot);
      double[] shared = overlaps.rowValues(pivot);
      for (int a = 0; a < size; a++) {
        for (int b = 0; b < size; b++) {
          own.add(a, b, -row[a] * row[b] / row[pivot]);
          overlaps.add(
              a,
              b,
              (row[a] * row[b] * shared[pivot] / row[pivot]
                      - row[a] * shared[b]
                      - shared[a] * row[b])
                  / row[pivot]);
        }
      }
    }
    return kept.build().toArray();
  }
}
