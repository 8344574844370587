package dev.fulcrum.internal.fitting;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Gram;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.rows.SideValues;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.LeastSquares;
import dev.fulcrum.internal.solve.Penalty;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.wording.Flag;
import dev.fulcrum.internal.wording.Message;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a logistic or a Poisson model to the optimum of all rows. A {@link NewtonSearch} starts from
 * a fit to a sample, which also supplies its {@link HigherTerms}. For a long table that sample is a
 * {@link Pilot}, and two passes are usually all. If there is none, or it misleads, a pass draws the
 * sample by leverage, balanced between the classes.
 *
 * <p>A solution is a vector v over [A b] whose last entry is zero.
 */
public final class Likelihood {
  private static final int MOST_PASSES = 120;

  /**
   * A wild feature takes a step for each factor of e by which it is too large, and those steps are
   * counted apart.
   */
  private static final int MOST_DIVERGING_PASSES = 800;

  /** A Hessian with more than this relative error is summed again, whitened by its own factor. */
  private static final double HESSIAN_ERROR = 1e-6;

  /** A sample's labels are moved this far towards their mean, so that nothing can separate them. */
  private static final double SMOOTHING = 1e-3;

  /** From these widths on, a Hessian costs several times a gradient. */
  private static final int WIDE_DENSE = 300;

  private static final int WIDE_SPARSE = 1_000;

  /** How a search ends. */
  public sealed interface SearchEnd permits Optimum, Separation {}

  /**
   * An optimum.
   *
   * @param pearson Pearson's χ²
   * @param hessian the factor of the rows under their curvature; null under a penalty, and for a
   *     sketch
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Optimum(double[] v, double loss, double pearson, @Nullable QrFactor hessian)
      implements SearchEnd {}

  private final Table table;
  private final Blocks<RowBlock> blocks;
  private final Family family;
  private final QrFactor factor;
  private final NullModel nullModel;
  private final long seed;
  private final Optional<HeadStart> headStart;

  /** What Hessians without a penalty are summed with. */
  private @Nullable DenseMatrix whitener;

  private @Nullable FactoredHessian lastFactored;

  /** Factors the rows, and fits the intercept. */
  public Likelihood(Table table, Blocks<RowBlock> blocks, Family family, long seed) {
    this(
        table,
        blocks,
        family,
        seed,
        RowLeverage.factorOfAll(table, blocks),
        NullModel.of(RowSource.of(blocks), family, table.encoding().design()),
        Optional.empty());
  }

  Likelihood(
      Table table,
      Blocks<RowBlock> blocks,
      Family family,
      long seed,
      QrFactor factor,
      NullModel nullModel,
      Optional<HeadStart> headStart) {
    this.headStart = headStart;
    this.table = table;
    this.blocks = blocks;
    this.family = family;
    this.seed = seed;
    this.factor = factor;
    this.whitener = headStart.isPresent() ? headStart.get().whitener() : factor.whitener();
    this.nullModel = nullModel;
  }

  /**
   * Prepares for one {@link #fit(Penalty)} under this penalty. If a pilot suits the table, the pass
   * that factors the rows also takes the first Newton step.
   */
  public static Likelihood toFit(
      Table table, Blocks<RowBlock> blocks, Family family, Penalty penalty, long seed) {
    return Pilot.attempt(
            table, blocks, pilot -> HeadStart.from(pilot, table, blocks, family, penalty, seed))
        .orElseGet(() -> new Likelihood(table, blocks, family, seed));
  }

  /** The factor of [A b] under the rows' own weights. */
  public QrFactor factor() {
    return factor;
  }

  public NullModel nullModel() {
    return nullModel;
  }

  /** The optimum of all rows, or else a direction that separates some. */
  public SearchEnd fit(Penalty penalty) {
    NewtonSearch search = search(penalty, Expansion.NO_FOLD);
    if (headStart.isPresent()) {
      search.goOnFrom(headStart.get().fit());
      search.allowFor(new HigherTerms(family, headStart.get().sample()));
      search.advance(headStart.get().expansion());
    } else if (BalancedSample.pays(this)) {
      List<RowBlock> sample = BalancedSample.draw(this);
      search.tryFirst(smoothedFit(penalty, sample), nullModel.loss());
      search.allowFor(new HigherTerms(family, RowSource.of(sample)));
    }
    Optional<Separation> separation = run(search, RowSource.of(blocks), penalty);
    return separation.isPresent()
        ? separation.get()
        : new Optimum(
            search.v(), search.loss(), search.pearson(), penalty.isZero() ? hessian(search) : null);
  }

  /**
   * The optimum of a sketch, with its loss over all rows. Rows that are separated in a sketch need
   * not be so in the table, so it drops none.
   */
  public Optimum fit(Penalty penalty, RowBlock sketch) {
    NewtonSearch search = search(penalty, Expansion.NO_FOLD);
    RowSource rows = RowSource.of(List.of(sketch));
    Optional<Separation> separation = run(search, rows, penalty);
    if (separation.isPresent()) {
      throw Separation.refusal(List.of(separation.get()), rows, table.encoding().design());
    }
    return new Optimum(
        search.v(), losses(RowSource.of(blocks), List.of(search.v()))[0], search.pearson(), null);
  }

  /** The loss of several models, in one pass. */
  double[] losses(RowSource rows, List<double[]> models) {
    Family own = family;
    return rows.sums(
        "measuring the loss",
        models.size(),
        (block, sums) ->
            IntStream.range(0, sums.length)
                .forEach(k -> sums[k] += own.loss(block, models.get(k))));
  }

  /** A rough fit, from a sample that takes one pass. */
  NewtonSearch roughFit(Penalty penalty) {
    return smoothedFit(penalty, BalancedSample.draw(this));
  }

  /** A fit to rows on the driver, which exists even if they are separated. */
  NewtonSearch smoothedFit(Penalty penalty, List<RowBlock> sample) {
    RowSource rows =
        RowSource.of(
            sample.stream()
                .map(
                    block ->
                        block.with(
                            new SideValues(
                                Loops.vector(
                                    block.size(),
                                    i ->
                                        (1 - SMOOTHING) * block.side().labels[i]
                                            + SMOOTHING * nullModel.meanLabel()),
                                block.side().offsets,
                                block.side().keys)))
                .toList());
    NewtonSearch search = search(penalty, Expansion.NO_FOLD);
    // Only a start is wanted, so a search that is still moving will do.
    for (int pass = 0; pass < MOST_PASSES / 4 && !search.isSettled(); pass++) {
      newton(penalty).advance(List.of(search), rows);
    }
    return search;
  }

  /** A search from the null model. */
  NewtonSearch search(Penalty penalty, int heldOut) {
    return new NewtonSearch(new LikelihoodRules(), penalty, heldOut, nullModel.v(table.columns()));
  }

  /** Runs searches under a penalty to their ends, with one pass for a step of them all. */
  void converge(List<NewtonSearch> searches, RowSource rows, Penalty penalty) {
    for (int pass = 0, diverging = 0;
        pass - diverging < MOST_PASSES && pass < MOST_DIVERGING_PASSES;
        pass++) {
      List<NewtonSearch> open = searches.stream().filter(search -> !search.isSettled()).toList();
      if (open.isEmpty()) {
        return;
      }
      newton(penalty).advance(open, rows);
      diverging += open.get(0).isDiverging() ? 1 : 0;
    }
    throw noConvergence();
  }

  /** Runs a search to its end, unless it finds a separation. */
  private Optional<Separation> run(NewtonSearch search, RowSource rows, Penalty penalty) {
    if (!penalty.isZero()) {
      converge(List.of(search), rows, penalty);
      return Optional.empty();
    }
    SeparationWatch watch = new SeparationWatch();
    int features = table.columns() - 1;
    int rank = factor.rank(features);
    double error = HESSIAN_ERROR;
    for (int pass = 0, diverging = 0;
        pass - diverging < MOST_PASSES && pass < MOST_DIVERGING_PASSES;
        pass++) {
      newton(penalty).advance(List.of(search), rows);
      diverging += search.isDiverging() ? 1 : 0;
      QrFactor curvature = factorOf(search.hessian());
      boolean losesRank = curvature.rank(features) < rank;
      if (losesRank || (!search.isSettled() && watch.isDue(search.isDiverging()))) {
        Optional<Separation> found =
            Separation.find(
                    table, rows, factor, family, search.lastStep(), SeparationWatch.BY_ONE_STEP)
                .or(
                    () ->
                        Separation.find(
                            table, rows, factor, family, search.v(), SeparationWatch.BY_ALL_STEPS));
        if (found.isPresent()) {
          return found;
        }
      }
      if (losesRank || curvature.error() > error) {
        // Rows that once held most of some direction have lost their curvature.
        QrFactor exact =
            CholeskyQr.factor(
                table.matrix(family.equation(search.v()).curved(rows)), RowLeverage.ACCURACY);
        whitener = exact.whitener();
        rank = exact.rank(features);
        error = Math.max(HESSIAN_ERROR, 1e3 * exact.error());
        search.restart(penalty);
      } else {
        search.settleBySample(
            whitener,
            other ->
                CholeskyQr.ofGram(other, whitener, table.scaling().offsets()).logSpread(curvature));
        if (search.isSettled()) {
          return Optional.empty();
        }
      }
    }
    throw noConvergence();
  }

  private static AccuracyException noConvergence() {
    return new AccuracyException(
        Message.of(
            "Cannot fit: %d steps did not converge. The labels may be nearly separated. Pass a larger %s.",
            MOST_PASSES, Flag.L2));
  }

  Newton newton(Penalty penalty) {
    return new Newton(family, penalty.isZero() ? whitener : null, seed);
  }

  /** The last Hessian's factor, refined if its rounding would show in the standard errors. */
  private QrFactor hessian(NewtonSearch search) {
    int features = table.columns() - 1;
    QrFactor last = factorOf(search.hessian());
    if (last.rank(features) < factor.rank(features)) {
      throw new AccuracyException(
          Message.of(
              "Cannot fit: some direction of the features matters only to rows that are predicted almost perfectly, so its coefficient is not determined. Pass %s.",
              Flag.L2.with(1)));
    }
    return last.error() <= RowLeverage.ACCURACY
        ? last
        : CholeskyQr.factor(
            table.matrix(family.equation(search.v()).curved(RowSource.of(blocks))),
            search.hessian(),
            whitener,
            RowLeverage.ACCURACY);
  }

  Table table() {
    return table;
  }

  Blocks<RowBlock> blocks() {
    return blocks;
  }

  Family family() {
    return family;
  }

  long seed() {
    return seed;
  }

  boolean isWide() {
    return table.scaling().denseColumns().length > WIDE_DENSE || table.columns() > WIDE_SPARSE;
  }

  /** The factor of a Hessian without a penalty. */
  @SuppressWarnings("ReferenceEquality")
  QrFactor factorOf(Gram hessian) {
    if (lastFactored == null || lastFactored.hessian != hessian) {
      lastFactored =
          new FactoredHessian(
              hessian, CholeskyQr.ofGram(hessian, whitener, table.scaling().offsets()));
    }
    return lastFactored.factor;
  }

  private record FactoredHessian(Gram hessian, QrFactor factor) {}

  private final class LikelihoodRules implements NewtonSearch.NewtonRules {
    @Override
    public UnaryOperator<double[]> invert(Gram hessian) {
      return new LeastSquares(factorOf(hessian))::solveNormalEquations;
    }

    /**
     * Without a penalty, the step must be a tiny share of a standard error, and change the
     * predictors by 3e-8 or so; or else rounding must have stopped all progress.
     */
    @Override
    public boolean isNear(
        Expansion here, Penalty penalty, double objective, double gain, double lastGain) {
      if (!penalty.isZero()) {
        return gain <= 1e-13 * scale(here.information);
      }
      double meanWeight = nullModel.weight() / (double) table.rows();
      return gain <= Math.min(1e-9 * meanWeight, 1e-15 * here.information)
          || (here.hessian != null && gain > lastGain / 2 && gain <= 1e-12 * here.information);
    }

    @Override
    public double rounding(double objective, double information) {
      return 1e-12 * (objective + scale(information));
    }

    @Override
    public boolean reusesHessian() {
      return isWide();
    }

    @Override
    public boolean canDiverge() {
      return true;
    }

    @Override
    public boolean measuresRises() {
      return false;
    }

    /** The size that a loss is rounded to a share of. A constant label's null loss is rounding. */
    private double scale(double information) {
      return nullModel.loss() + 1e-3 * information;
    }
  }
}
