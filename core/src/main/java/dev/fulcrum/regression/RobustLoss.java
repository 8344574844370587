package dev.fulcrum.regression;

import dev.fulcrum.internal.fitting.Loss;
import dev.fulcrum.internal.fitting.LossMinimizer;
import dev.fulcrum.internal.fitting.ScaledHuber;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sketch.NormSketching;
import dev.fulcrum.internal.sketch.PreservedLoss;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.sketch.Sketch;
import dev.fulcrum.internal.solve.LeastSquares;
import dev.fulcrum.internal.solve.Penalty;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** Fits losses other than squares. They share the cached rows, their factor and a sample. */
final class RobustLoss {
  /**
   * The sample that a full fit starts from has this many rows a column, and no fewer than the
   * least.
   */
  private static final double OVERSAMPLING = 100;

  private static final double LEAST_ROWS = 2_000;

  /** Makes a loss, given a way to learn the size of the noise. */
  interface Maker {
    Loss make(DoubleSupplier noise);
  }

  /** Huber's loss at ε times a scale that is fitted too. What it makes is only the start. */
  record WithScale(double epsilon) implements Maker {
    @Override
    public Loss make(DoubleSupplier noise) {
      return new Loss.Huber(epsilon * noise.getAsDouble());
    }
  }

  private RobustLoss() {}

  /**
   * Fits each loss.
   *
   * @param norm what a sketch must keep for these losses
   * @param size of the sketch to fit alone; null to go on to all rows
   */
  static List<RegressionFit> fit(
      TableRequest request,
      Table table,
      List<Maker> losses,
      PreservedLoss norm,
      @Nullable SampleTarget size,
      double l1,
      double l2,
      double[] scales) {
    long seed = request.seed();
    Estimates estimates = new Estimates(request, table);
    Penalty penalty = estimates.penalty(l1, l2, scales);
    try (Blocks<RowBlock> blocks = table.blocks().cached()) {
      QrFactor factor = RowLeverage.factorOfAll(table, blocks);
      Sketch sketch =
          size == null
              ? null
              : new NormSketching(table, blocks, factor, norm, seed, request.log()).draw(size);
      if (sketch != null) {
        SquaredLoss.factor(sketch, table);
      }
      List<RowBlock> sample =
          sketch != null
              ? List.of(sketch.block())
              : NormSketching.start(
                  table,
                  blocks,
                  factor,
                  Math.max(OVERSAMPLING, LEAST_ROWS / table.columns()),
                  seed);
      LossMinimizer fitting =
          new LossMinimizer(
              factor,
              penalty,
              sample,
              estimates.inLabelUnits(new LeastSquares(factor).solve().v()));

      List<RegressionFit> fits = new ArrayList<>();
      for (Maker maker : losses) {
        Loss loss = maker.make(maker instanceof WithScale ? fitting::noise : fitting::inlierNoise);
        if (loss instanceof Loss.Tukey || (loss instanceof Loss.Power power && power.p() < 1)) {
          request
              .log()
              .warn(
                  "This loss is not convex. The fit is a local optimum, reached from the convex fit, and a better one may exist.");
        }
        if (maker instanceof WithScale joint) {
          ScaledHuber found =
              new ScaledHuber(fitting.onSample(loss), fitting.noise(), 0)
                  .improve(RowSource.of(sample), factor, penalty, joint.epsilon);
          found =
              sketch != null
                  ? found.measured(RowSource.of(blocks), penalty, joint.epsilon)
                  : found.improve(RowSource.of(blocks), factor, penalty, joint.epsilon);
          fits.add(
              estimates.fit(
                  sketch != null ? Solver.SKETCH : Solver.DIRECT,
                  estimates.coefficients(found.v()),
                  found.objective(),
                  factor,
                  RegressionFit.Extras.of(sketch)
                      .withPenalty(l1, l2)
                      .withDelta(joint.epsilon * found.scale())));
          continue;
        }
        double[] v =
            sketch != null
                ? fitting.onSample(loss)
                : fitting.onAll(RowSource.of(blocks), table.rows(), loss);
        double objective = LossMinimizer.objective(RowSource.of(blocks), loss, penalty, v);
        double delta =
            loss instanceof Loss.Huber huber
                ? huber.delta()
                : loss instanceof Loss.Tukey tukey ? tukey.delta() : Double.NaN;
        fits.add(
            estimates.fit(
                sketch != null ? Solver.SKETCH : Solver.DIRECT,
                estimates.coefficients(v),
                objective,
                factor,
                RegressionFit.Extras.of(sketch).withPenalty(l1, l2).withDelta(delta)));
      }
      return fits;
    }
  }
}
