package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.Moments;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.Refinement;
import dev.fulcrum.internal.sampling.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The refinement loop's method for a rank-k approximation: τ = aᵀ(BᵀB + λI)⁻¹a, where λ is what the
 * best rank k leaves of the sketch B, divided by k (Cohen, Musco and Musco, 2017).
 *
 * <p>Past the 2k-th, B's squared singular values are below λ. Taking them for zero at most doubles
 * a score, and then no d × d matrix is needed.
 */
record RowRidgeLeverage(int rank, int columns, boolean centres, long seed)
    implements Refinement.Estimator<RowBlock, RowRidgeLeverage.RidgeForm> {
  private static final int SPARE = 10;

  /** The scores under one sketch. */
  @SuppressWarnings("ArrayRecordComponent")
  record RidgeForm(double[] centre, SubspaceIteration leading, double[] centreTimes, double ridge)
      implements Scorer<RowBlock> {
    @Override
    public double[] scores(RowBlock block) {
      CentredRows rows = new CentredRows(block, centre);
      DenseMatrix along = rows.times(leading.vectors(), centreTimes);
      double[] scores = rows.rowSquares();
      for (int i = 0; i < scores.length; i++) {
        double inside = 0;
        for (int k = 0; k < along.columns(); k++) {
          inside += along.get(i, k) * along.get(i, k) / (leading.squares()[k] + ridge);
        }
        scores[i] =
            inside + Math.max(0, scores[i] - along.squaredNorm(i, 0, along.columns())) / ridge;
      }
      return scores;
    }

    /** ‖a‖²/λ, which is near the score where the leading vectors hold little of the table. */
    @Override
    public Optional<double[]> bounds(RowBlock block) {
      double[] squares = new CentredRows(block, centre).rowSquares();
      return Optional.of(Loops.vector(squares.length, i -> squares[i] / ridge));
    }
  }

  /** How many vectors it takes to find the first few well. */
  int width(int wanted) {
    return Math.min(columns, Math.max(2 * rank, wanted) + SPARE);
  }

  @Override
  public RidgeForm factor(Blocks<RowBlock> sketch) {
    List<RowBlock> blocks =
        sketch.fold(
            "collecting " + sketch.name(), Fold.toList(block -> block.subset(block.positions())));
    return form(blocks, centre(Moments.of(RowSource.of(blocks), columns)));
  }

  @Override
  public Scorer<RowBlock> scorer(RidgeForm form, long unused) {
    return form;
  }

  double[] centre(Moments moments) {
    return centres ? moments.means() : new double[columns];
  }

  RidgeForm form(List<RowBlock> blocks, double[] centre) {
    SubspaceIteration leading = SubspaceIteration.of(blocks, centre, width(0), seed);
    double total =
        blocks.stream()
            .flatMapToDouble(block -> Arrays.stream(new CentredRows(block, centre).rowSquares()))
            .sum();
    double tail = total - Arrays.stream(leading.squares()).limit(rank).sum();
    return new RidgeForm(
        centre,
        leading,
        CentredMatrix.times(centre, leading.vectors()),
        Math.max(tail / rank, 1e-11 * total + Double.MIN_NORMAL));
  }
}
