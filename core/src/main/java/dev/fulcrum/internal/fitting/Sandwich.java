package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Gram;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.DistributedMatrix;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.Scorer;
import dev.fulcrum.internal.solve.Covariance;
import dev.fulcrum.internal.solve.LeverageForm;
import dev.fulcrum.internal.solve.QrFactor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Covariances H⁻¹MH⁻¹ that hold whatever the size of each row's noise. H is the Hessian, and M sums
 * ssᵀ over the scores s = w·ψ·a of rows or of clusters (MacKinnon and White, 1985; Cameron, Gelbach
 * and Miller, 2011). The small-sample factors are fixest's.
 *
 * @param hessian the factor of the rows under their curvature
 * @param rows N, the rows of weight above zero
 * @param parameters K
 * @param absorbedHats the part of each hat value that is due to parameters which are not among the
 *     columns
 * @param frequencies how many times each row occurs
 * @param knownMiddle M over single rows, if that is known without a pass over all of them
 */
public record Sandwich(
    Blocks<RowBlock> blocks,
    QrFactor hessian,
    EstimatingEquation equation,
    long rows,
    long parameters,
    Scorer<RowBlock> absorbedHats,
    Scorer<RowBlock> frequencies,
    Optional<Gram> knownMiddle) {
  /** A row with a hat value this near 1 has no residual, and adds nothing. */
  public static final double ALONE = 1 - 1e-10;

  /** A covariance, with the number of clusters in each column that was clustered by. */
  public record Clustered(Covariance covariance, List<Long> clusters) {}

  /** For a fit whose parameters are all among the columns. */
  public Sandwich(
      Blocks<RowBlock> blocks,
      QrFactor hessian,
      EstimatingEquation equation,
      long rows,
      long parameters) {
    this(blocks, hessian, equation, rows, parameters, block -> new double[block.size()]);
  }

  /** For rows that each occur once. */
  public Sandwich(
      Blocks<RowBlock> blocks,
      QrFactor hessian,
      EstimatingEquation equation,
      long rows,
      long parameters,
      Scorer<RowBlock> absorbedHats) {
    this(
        blocks,
        hessian,
        equation,
        rows,
        parameters,
        absorbedHats,
        block -> Loops.vector(block.size(), i -> 1),
        Optional.empty());
  }

  /** This sandwich, where each row's own weight says how many times it occurs. */
  public Sandwich ofFrequencies() {
    return with(block -> Loops.vector(block.size(), block::ownWeight), Optional.empty());
  }

  /**
   * This sandwich for the median of rows without weights. Every ψ is ±½ but for the rows on the
   * fit, so M follows from the Gram matrix of all rows, unless that would lose digits.
   *
   * @param near some rows, among which are all that lie on the fit
   */
  public Sandwich ofMedian(QrFactor all, RowSource near) {
    if (hessian.whitener() != null || all.whitener() != null) {
      return this;
    }
    EstimatingEquation own = equation;
    Blocks.Selection<RowBlock> onTheFit =
        block -> {
          double[] slopes = own.at(block).slopes();
          return block.subset(
              IntStream.range(0, slopes.length).filter(i -> slopes[i] == 0).toArray());
        };
    Gram without =
        near.map("the rows on the fit", onTheFit)
            .fold("summing the rows on the fit", DistributedMatrix.gramFold(all.columns(), null));
    // Rows on the fit may hold nearly all of some direction, as a wild value does.
    DenseMatrix shares = all.whiten(without);
    if (!(IntStream.range(0, shares.rows()).mapToDouble(j -> shares.get(j, j)).sum() < 0.5)) {
      return this;
    }
    DenseMatrix middle = DenseMatrix.zeros(all.columns(), all.columns());
    middle.add(0.25, all.gram());
    middle.add(-0.25, without.symmetric());
    return with(frequencies, Optional.of(Gram.of(middle)));
  }

  private Sandwich with(Scorer<RowBlock> counts, Optional<Gram> middle) {
    return new Sandwich(blocks, hessian, equation, rows, parameters, absorbedHats, counts, middle);
  }

  /** Times N/(N − K). */
  public Covariance hc1() {
    EstimatingEquation own = equation;
    Gram middle = knownMiddle.orElseGet(() -> middle(block -> own.at(block).slopes()));
    return around(middle).times((double) rows / (double) (rows - parameters));
  }

  /** With each residual divided by one less its hat value. */
  public Covariance hc3() {
    LeverageForm form = LeverageForm.ofFeatures(hessian);
    Scorer<RowBlock> absorbed = absorbedHats;
    Scorer<RowBlock> counts = frequencies;

    EstimatingEquation own = equation;
    return around(
        middle(
            block -> {
              EstimatingEquation.Derivatives at = own.at(block);
              double[] hats = form.scores(block.matrix());
              double[] more = absorbed.scores(block);
              double[] times = counts.scores(block);
              return Loops.vector(
                  hats.length,
                  i -> {
                    double hat = (at.curvatures()[i] * hats[i] + more[i]) / times[i];
                    return hat < ALONE ? at.slopes()[i] / (1 - hat) : 0;
                  });
            }));
  }

  /**
   * By one column, or by two: the sum of both, less that by their pairs. It is multiplied by (N −
   * 1)/(N − K) · G/(G − 1), for the least number of clusters G.
   *
   * @param keys the columns' places among the rows' keys
   */
  public Clustered clustered(int[] keys, ClusterSums sums) {
    EstimatingEquation own = equation;
    Blocks<RowBlock> scores =
        blocks.map("the scores", block -> scores(block, own.at(block).slopes()));
    List<Gram> grams =
        Arrays.stream(keys)
            .mapToObj(
                key -> sums.gram(scores, new int[] {key}, hessian.columns(), hessian.whitener()))
            .toList();
    DenseMatrix middle = hessian.whiten(grams.get(0));
    if (keys.length == 2) {
      middle.add(1, hessian.whiten(grams.get(1)));
      middle.add(
          -1, hessian.whiten(sums.gram(scores, keys, hessian.columns(), hessian.whitener())));
    }
    double least = (double) grams.stream().mapToLong(Gram::rows).min().orElseThrow();
    return new Clustered(
        Covariance.sandwich(hessian, middle)
            .times((double) (rows - 1) / (double) (rows - parameters) * least / (least - 1)),
        grams.stream().map(Gram::rows).toList());
  }

  /** A row that occurs f times adds f squares, and not the square of f scores. */
  private Gram middle(Scorer<RowBlock> slopes) {
    Scorer<RowBlock> counts = frequencies;
    Fold.Mapping<RowBlock, double[]> scales =
        block -> {
          double[] own = slopes.scores(block);
          double[] times = counts.scores(block);
          return scales(block, Loops.vector(own.length, i -> own[i] / Math.sqrt(times[i])));
        };
    return blocks.fold(
        "summing the scores",
        DistributedMatrix.gramFold(hessian.columns(), hessian.whitener(), scales));
  }

  private Covariance around(Gram middle) {
    return Covariance.sandwich(hessian, hessian.whiten(middle));
  }

  private static RowBlock scores(RowBlock block, double[] slopes) {
    return block.with(block.matrix().select(block.positions(), scales(block, slopes)));
  }

  /** What turns each row of a block, which holds √w·a already, into its score. */
  private static double[] scales(RowBlock block, double[] slopes) {
    return Loops.vector(
        slopes.length, i -> block.weight(i) == 0 ? 0 : Math.sqrt(block.weight(i)) * slopes[i]);
  }
}
