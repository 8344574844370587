package dev.fulcrum.internal.sketch;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.CallLog;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.Scorer;
import dev.fulcrum.internal.solve.LeverageForm;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The ℓp counterpart of leverage scores: the w for which the rows w^(1/2 − 1/p)·a have the leverage
 * scores w (Cohen and Peng, "ℓp row sampling by Lewis weights", 2015). They sum to the rank.
 *
 * <p>Weights are never stored. They are a function of a row and of a few d × d factors, and each
 * round is one pass.
 */
public final class LewisWeights implements Scorer<RowBlock> {
  private static final long serialVersionUID = 1;

  private static final int MOST_ROUNDS = 100;

  /** From here on, w ← τ^(p/2) no longer contracts, and w ← w^(1 − 2/p)·τ is used. */
  private static final double DAMPED_FROM = 4;

  private final double p;

  /** The form τ(a) = aᵀ(AᵀW^(1 − 2/p)A)⁺a of each round that still counts. */
  private final List<LeverageForm> forms;

  private final double scale;

  private LewisWeights(double p, List<LeverageForm> forms, double scale) {
    this.p = p;
    this.forms = forms;
    this.scale = scale;
  }

  /**
   * Iterates until the weights are within about this relative error.
   *
   * @param plain the factor of the rows as they are
   * @param probes for each {@link LeverageForm}
   */
  public static Scorer<RowBlock> of(
      Table table,
      Blocks<RowBlock> blocks,
      QrFactor plain,
      PreservedLoss norm,
      double tolerance,
      int probes,
      long seed,
      CallLog log) {
    if (norm.multiscale()) {
      return MultiscaleWeights.of(table, blocks, plain, norm, probes, seed);
    }
    double p = norm.p();
    double rate = p < DAMPED_FROM ? Math.abs(1 - p / 2) : 1 - 2 / p;
    int memory = p < DAMPED_FROM ? 1 : (int) Math.ceil(Math.log(tolerance / 100) / Math.log(rate));
    QrFactor factor = plain;
    LewisWeights weights =
        new LewisWeights(p, List.of(LeverageForm.ofAllRows(plain, probes, seed)), 1);
    double error = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS && error > tolerance; round++) {
      QrFactor next =
          RowLeverage.factorOfAll(table, blocks.map("reweighted rows", weights::reweighted));
      error = next.logSpread(factor) * Math.min(1, p / 2) * rate / (1 - rate);
      factor = next;
      List<LeverageForm> forms =
          new ArrayList<>(
              weights.forms.subList(
                  Math.max(0, weights.forms.size() - memory + 1), weights.forms.size()));
      forms.add(LeverageForm.ofAllRows(next, probes, seed));
      weights = new LewisWeights(p, forms, 1);
    }
    if (error > tolerance) {
      log.warn(
          Text.format(
              "After %d rounds the Lewis weights still have a relative error of about %.1g.",
              MOST_ROUNDS, error));
    }
    LewisWeights found = weights;
    double sum =
        RowSource.of(blocks)
            .sums(
                "summing the Lewis weights",
                1,
                (block, sums) -> sums[0] += Arrays.stream(found.scores(block)).sum())[0];
    return new LewisWeights(p, found.forms, sum > 0 ? plain.rank() / sum : 1);
  }

  @Override
  public double[] scores(RowBlock block) {
    double[] weights = {};
    for (LeverageForm form : forms) {
      double[] earlier = weights;
      double[] taus = form.scores(block.matrix());
      weights = new double[block.size()];
      Arrays.setAll(
          weights,
          i -> {
            double tau = taus[i] * fromSquares(block, i);
            return earlier.length > 0
                ? Math.pow(earlier[i], 1 - 2 / p) * tau
                : p == 1 ? Math.sqrt(tau) : Math.pow(tau, p / 2);
          });
    }
    Loops.scale(scale, weights, 0, weights.length);
    return weights;
  }

  private RowBlock reweighted(RowBlock block) {
    double[] weights = scores(block);
    // Reweight by w^(1 − 2/p). Rows of weight zero stay zero.
    Arrays.setAll(
        weights,
        i ->
            weights[i] > 0
                ? fromSquares(block, i)
                    * (p == 1 ? 1 / weights[i] : Math.pow(weights[i], 1 - 2 / p))
                : 0);
    return block.select(block.positions(), weights);
  }

  /** A block holds √w·a, and this loss needs w^(1/p)·a: the square of the ratio. */
  private double fromSquares(RowBlock block, int i) {
    return block.weight(i) == 1 || block.weight(i) == 0 ? 1 : Math.pow(block.weight(i), 2 / p - 1);
  }
}
