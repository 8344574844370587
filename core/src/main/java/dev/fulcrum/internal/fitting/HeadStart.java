package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.design.Design;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Gram;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.DistributedMatrix;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.rows.SharedPass;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.Penalty;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * What a {@link Pilot} gives a likelihood: a start near the optimum, and the first Newton step from
 * there, which the pass that factors the rows takes along.
 *
 * @param sample stands for the table in its higher terms
 * @param fit a search that has fitted the pilot
 * @param expansion of all rows, at the end of that search
 * @param whitener what its Hessian was summed with
 */
record HeadStart(
    RowSource sample, NewtonSearch fit, Expansion expansion, @Nullable DenseMatrix whitener) {
  /** A pilot is first fitted on one of its rows in so many. */
  private static final int THINNING = 16;

  /** It then takes steps on all of them, until the next would move the predictors by about this. */
  private static final double PILOT_MOVE = 0.03;

  private static final int MOST_PILOT_STEPS = 12;

  /**
   * A start is near if the step from it moves the predictors by no more than about the root of
   * this.
   */
  private static final double NEAR = 0.1;

  /** The logarithm of the condition number that whitening by a pilot may leave. */
  private static final double MOST_SPREAD = 10;

  /**
   * Fits a pilot, and returns the likelihood of all rows, in one pass. That has a head start unless
   * the pilot misled. Empty if the pilot has no fit, or whitened the rows by a factor far from
   * their own.
   */
  static Optional<Likelihood> from(
      Pilot pilot,
      Table table,
      Blocks<RowBlock> blocks,
      Family family,
      Penalty penalty,
      long seed) {
    if (!NullModel.exists(pilot.rows(), family)) {
      return Optional.empty();
    }
    Design design = table.encoding().design();
    NullModel ownNull = NullModel.of(pilot.rows(), family, design);
    Likelihood own =
        new Likelihood(table, blocks, family, seed, pilot.factor(), ownNull, Optional.empty());
    NewtonSearch fit = fit(own, pilot, penalty);
    NewtonSearch first = own.search(penalty, Expansion.NO_FOLD);
    first.goOnFrom(fit);

    DenseMatrix whitener = pilot.factor().whitener();
    HeavyRows heavy = HeavyRows.of(pilot, table.rows());
    Tuple2<Tuple2<Gram, double[]>, Tuple2<HeavyRows.HeavyDraw, List<Expansion>>> sums =
        blocks.fold(
            "factoring all rows, and taking a Newton step",
            SharedPass.both(
                SharedPass.both(
                    DistributedMatrix.gramFold(table.columns(), whitener),
                    NullModel.sumsAt(family, ownNull.intercept())),
                SharedPass.both(heavy, own.newton(penalty).pass(List.of(first)))));
    QrFactor factor =
        CholeskyQr.factor(table.matrix(blocks), sums._1()._1(), whitener, RowLeverage.ACCURACY);
    NullModel nullModel =
        NullModel.of(RowSource.of(blocks), family, design, ownNull.intercept(), sums._1()._2());
    Expansion there = sums._2()._2().get(0);

    boolean hasMisled =
        !Arrays.equals(factor.independentColumns(), pilot.factor().independentColumns())
            || !Double.isFinite(there.loss)
            || !(fit.gainBy(there.gradient) <= NEAR * there.information);
    if (whitener != null && (hasMisled || pilot.factor().logSpread(factor) > MOST_SPREAD)) {
      return Optional.empty();
    }
    Optional<HeadStart> start =
        hasMisled
            ? Optional.empty()
            : Optional.of(new HeadStart(heavy.sample(pilot, sums._2()._1()), fit, there, whitener));
    return Optional.of(new Likelihood(table, blocks, family, seed, factor, nullModel, start));
  }

  private static NewtonSearch fit(Likelihood own, Pilot pilot, Penalty penalty) {
    NewtonSearch fit = own.search(penalty, Expansion.NO_FOLD);
    fit.tryFirst(own.smoothedFit(penalty, pilot.thinned(THINNING)), own.nullModel().loss());
    for (int step = 0; step < MOST_PILOT_STEPS && !fit.isWithin(PILOT_MOVE); step++) {
      own.newton(penalty).advance(List.of(fit), pilot.rows());
    }
    return fit;
  }
}
