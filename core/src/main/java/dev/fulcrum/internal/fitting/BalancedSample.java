package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.sampling.BernoulliDraw;
import dev.fulcrum.internal.sampling.KeyedRandom;
import dev.fulcrum.internal.sampling.Scorer;
import dev.fulcrum.internal.sketch.LeverageSketching;
import dev.fulcrum.internal.solve.LeverageForm;
import java.util.List;

/**
 * The rows that a likelihood starts from without a pilot: drawn by leverage, and by the rarity of
 * their labels.
 */
final class BalancedSample {
  /** It has this many rows a column, and no fewer than the least. */
  private static final double OVERSAMPLING = 60;

  private static final double LEAST_ROWS = 4_000;

  /**
   * Of a long and narrow table, up to this many times as many rows are taken, which saves a pass.
   */
  private static final int AMPLE = 4;

  /** A sample pays if the table is this many times as long. */
  private static final int LEAST_SAVING = 10;

  private static final int PROBES = 8;

  private BalancedSample() {}

  static boolean pays(Likelihood likelihood) {
    return (double) likelihood.table().rows() > LEAST_SAVING * size(likelihood);
  }

  /** Makes one pass. */
  static List<RowBlock> draw(Likelihood likelihood) {
    LeverageSketching.requireMemory(likelihood.table(), size(likelihood));
    LeverageForm form = LeverageForm.ofAllRows(likelihood.factor(), PROBES, likelihood.seed());
    double rank = Math.max(1, likelihood.factor().rank());
    double weight = likelihood.nullModel().weight();
    double mean = likelihood.nullModel().meanLabel();
    Family family = likelihood.family();
    Scorer<RowBlock> shares =
        block -> {
          double[] leverage = form.scores(block.matrix());
          return Loops.vector(
              leverage.length,
              i -> {
                double y = block.side().labels[i];
                return (leverage[i] / rank + block.weight(i) / weight * family.rarity(y, mean)) / 3;
              });
        };
    BernoulliDraw<RowBlock> draw =
        new BernoulliDraw<>(shares, size(likelihood), KeyedRandom.of(~likelihood.seed(), 0));
    return likelihood
        .blocks()
        .fold("sampling all rows", Fold.toList(draw::apply, block -> block.size() > 0));
  }

  private static double size(Likelihood likelihood) {
    double least = Math.max(LEAST_ROWS, OVERSAMPLING * likelihood.factor().rank());
    double share = (double) likelihood.table().rows() / (4 * LEAST_SAVING);
    return likelihood.isWide() ? least : Math.max(least, Math.min(AMPLE * least, share));
  }
}
