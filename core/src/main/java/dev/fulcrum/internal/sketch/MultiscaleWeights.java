package dev.fulcrum.internal.sketch;

import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.Scorer;
import dev.fulcrum.internal.solve.LeverageForm;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Importance for a loss that is a square for small residuals and a power for large ones: a row's
 * greatest share of the loss at any scale of the total (Jambulapati, Lee, Liu and Sidford,
 * "Sparsifying generalized linear models", 2023).
 *
 * <p>At the scale s, a row's typical squared residual is t = s·aᵀG⁺a, where G = Σ (f(√t)/t)·aaᵀ,
 * and its share is f(√t)/s. Residuals double from scale to scale, and one pass for each keeps G
 * near that fixed point.
 */
final class MultiscaleWeights {
  private static final double GROWTH = 4;

  private record Scale(PreservedLoss norm, double total, LeverageForm form)
      implements Serializable {
    /** For each row, f(√t)/t. */
    double[] flattening(RowBlock block, double[] taus) {
      return IntStream.range(0, taus.length)
          .mapToDouble(
              i -> {
                double square = taus[i] == 0 ? 0 : total * taus[i] / block.weight(i);
                return square <= 1 ? 1 : norm.loss(Math.sqrt(square)) / square;
              })
          .toArray();
    }

    RowBlock reweighted(RowBlock block) {
      return block.select(block.positions(), flattening(block, form.scores(block.matrix())));
    }
  }

  private MultiscaleWeights() {}

  static Scorer<RowBlock> of(
      Table table,
      Blocks<RowBlock> blocks,
      QrFactor plain,
      PreservedLoss norm,
      int probes,
      long seed) {
    double weight =
        RowSource.of(blocks)
            .sums(
                "summing the weights",
                1,
                (block, sum) ->
                    sum[0] += Arrays.stream(block.positions()).mapToDouble(block::weight).sum())[0];
    double first = weight / (double) table.rows();
    List<Scale> scales =
        new ArrayList<>(
            List.of(new Scale(norm, first, LeverageForm.ofAllRows(plain, probes, seed))));
    // By the last scale nearly every row is past the threshold, and the weights are Lewis's.
    for (double total = GROWTH * first;
        total < GROWTH * GROWTH * weight / Math.max(1, plain.rank());
        total *= GROWTH) {
      Scale next = new Scale(norm, total, scales.get(scales.size() - 1).form);
      scales.add(
          new Scale(
              norm,
              total,
              LeverageForm.ofAllRows(
                  RowLeverage.factorOfAll(table, blocks.map("reweighted rows", next::reweighted)),
                  probes,
                  seed)));
    }
    return block -> {
      double[] greatest = new double[block.size()];
      for (Scale scale : scales) {
        double[] taus = scale.form.scores(block.matrix());
        double[] flattening = scale.flattening(block, taus);
        Arrays.setAll(greatest, i -> Math.max(greatest[i], Math.min(1, flattening[i] * taus[i])));
      }
      return greatest;
    };
  }
}
