package dev.fulcrum.internal.sketch;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.sampling.PivotalSampling;
import dev.fulcrum.internal.sampling.PoolSearch;
import dev.fulcrum.internal.sampling.SizeSearch;
import dev.fulcrum.internal.solve.Herding;
import dev.fulcrum.internal.solve.WeightTuning;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses a sketch from a {@link RowPool}, in place of drawing one: the rows that any sample of
 * that size would be certain of, then others by {@link Herding}, and last {@link WeightTuning}.
 */
final class CompactSketching implements PoolSearch.Samples<Sketch> {
  /** A pool has this many rows for each that is chosen. */
  static final int POOL = 8;

  /** Each try is expensive, so the search for the fewest rows stops within this share. */
  private static final double SIZE_TOLERANCE = 0.05;

  private final RowPool pool;

  /** The pool's rows, whitened and then scaled to norm 1, and the squared norms that they had. */
  private final DenseMatrix directions;

  private final double[] leverage;

  CompactSketching(RowPool pool) {
    this.pool = pool;
    directions = pool.whitened();
    leverage = directions.rowSquares();
    IntStream.range(0, leverage.length)
        .forEach(i -> directions.scaleRow(i, leverage[i] > 0 ? 1 / Math.sqrt(leverage[i]) : 0));
  }

  /**
   * For isotropic rows, tuned weights need m ≈ d/(2ε²). By Carathéodory's theorem, d(d + 1)/2 rows
   * can match any Gram matrix exactly.
   */
  static double expectedRows(int rank, double epsilon) {
    return Math.max(2.0 * rank, Math.min(rank / (2 * epsilon * epsilon), rank * (rank + 1.0)));
  }

  @Override
  public Sketch ofSize(int size) {
    if (size >= pool.size()) {
      return pool.sketch(pool.size());
    }
    double[] weightedLeverage =
        IntStream.range(0, pool.size())
            .mapToDouble(i -> leverage[i] / pool.priorities().probability(i, pool.size()))
            .toArray();
    double[] chances = PivotalSampling.probabilities(weightedLeverage, size);
    int[] certain = IntStream.range(0, pool.size()).filter(i -> chances[i] == 1).toArray();
    int[] open =
        IntStream.range(0, pool.size()).filter(i -> chances[i] < 1 && leverage[i] > 0).toArray();
    int count = Math.min(open.length, size - certain.length);

    // What the certain rows leave of the identity is shared equally among the others.
    DenseMatrix held =
        directions.select(
            certain,
            Arrays.stream(certain).mapToDouble(i -> Math.sqrt(weightedLeverage[i])).toArray());
    int rank = directions.columns();
    double mass =
        Math.max(1e-9, rank - Arrays.stream(certain).mapToDouble(i -> weightedLeverage[i]).sum())
            / Math.max(1, count);
    DenseMatrix target = DenseMatrix.zeros(rank, rank);
    IntStream.range(0, rank).forEach(j -> target.set(j, j, 1 / mass));
    Blas.addTransposeProduct(-1 / mass, held, held, target);
    int[] herded =
        Herding.choose(
            open.length == pool.size() ? directions : directions.rows(open), target, count);

    int[] positions =
        IntStream.concat(Arrays.stream(certain), Arrays.stream(herded).map(k -> open[k]))
            .sorted()
            .toArray();
    double[] masses =
        WeightTuning.tune(
            directions.rows(positions),
            Arrays.stream(positions)
                .mapToDouble(i -> chances[i] == 1 ? weightedLeverage[i] : mass)
                .toArray());
    return pool.certified(
        positions,
        IntStream.range(0, positions.length)
            .mapToDouble(k -> masses[k] / leverage[positions[k]])
            .toArray());
  }

  /**
   * Choosing gains little once it takes over a third of the pool, so then a larger one is asked
   * for.
   */
  @Override
  public Optional<Sketch> within(double epsilon) {
    if (pool.size() == 0) {
      return Optional.of(pool.sketch(0));
    }
    int rank = directions.columns();
    double target = LeverageSketching.target(epsilon, pool.whole());
    return Optional.ofNullable(
        new SizeSearch(target, SIZE_TOLERANCE)
            .run(
                rank,
                pool.isComplete() ? pool.size() : pool.size() / 3,
                expectedRows(rank, target) / 2,
                this::ofSize,
                Sketch::certificate));
  }
}
