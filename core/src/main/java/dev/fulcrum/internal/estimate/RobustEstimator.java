package dev.fulcrum.internal.estimate;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.internal.fitting.EstimatingEquation;
import dev.fulcrum.internal.fitting.LabelSize;
import dev.fulcrum.internal.fitting.LossMinimizer;
import dev.fulcrum.internal.fitting.NoiseScale;
import dev.fulcrum.internal.fitting.Pilot;
import dev.fulcrum.internal.fitting.PilotedFits;
import dev.fulcrum.internal.fitting.QuantileDensity;
import dev.fulcrum.internal.fitting.ResidualLoss;
import dev.fulcrum.internal.fitting.Sandwich;
import dev.fulcrum.internal.fitting.ScaledHuber;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.model.Loss;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sketch.NormSketching;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.sketch.Sketch;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.LeastSquares;
import dev.fulcrum.internal.solve.Penalty;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.solve.TallMatrix;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.wording.Message;
import dev.fulcrum.internal.wording.WordedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Fits losses of the residual other than squares. They share the rows, a factor and a sample. */
final class RobustEstimator {
  /**
   * The sample that a full fit starts from has this many rows a column, and no fewer than the
   * least.
   */
  private static final double OVERSAMPLING = 100;

  private static final double LEAST_ROWS = 2_000;

  /**
   * Up to this size, a median fit of all rows is a small price for a threshold that rests on no
   * sample.
   */
  private static final long CHEAP_ENTRIES = 1_000_000;

  private final FitProblem problem;
  private final Loss.RobustLoss loss;
  private final Table table;
  private final Blocks<RowBlock> blocks;
  private final RowSource rows;
  private final Penalty penalty;
  private final QrFactor factor;
  private final Optional<Sketch> sketch;
  private final Optional<PilotedFits> piloted;

  /** Drawn when they are first needed, which after a pilot they may never be. */
  private @Nullable List<RowBlock> sample;

  private @Nullable LossMinimizer minimizer;

  RobustEstimator(FitProblem problem, Loss.RobustLoss loss) {
    this.problem = problem;
    this.loss = loss;
    table = problem.table();
    penalty = problem.penalty();
    List<ResidualLoss> functions = loss.functions(() -> 1);
    boolean takesPilot =
        Pilot.suits(table)
            && penalty.isZero()
            && problem.spec().sketch().isEmpty()
            && !(loss instanceof Loss.ScaledHuberLoss)
            && functions.stream().allMatch(PilotedFits::serves);
    blocks =
        problem.blocksToIterate(
            takesPilot && functions.size() <= Pilot.FRESH_PASSES / 2 ? Pilot.FRESH_PASSES : 0);
    rows = RowSource.of(blocks);
    piloted =
        !takesPilot
            ? Optional.empty()
            : Pilot.attempt(
                table,
                blocks,
                pilot ->
                    Optional.of(
                        new PilotedFits(
                            table,
                            blocks,
                            pilot,
                            loss::functions,
                            this::leastSquares,
                            problem.seed())));
    piloted.ifPresent(fits -> problem.releaseAtEnd(fits::close));
    factor =
        piloted.map(PilotedFits::factor).orElseGet(() -> RowLeverage.factorOfAll(table, blocks));
    sketch = problem.spec().sketch().map(this::draw);
  }

  /** An estimate for each of the loss's functions. */
  List<Estimate> fit() {
    return loss instanceof Loss.ScaledHuberLoss joint
        ? List.of(fitWithScale(joint))
        : fitEach(loss.functions(() -> noise().ofInliers()));
  }

  /** A function that fails leaves an estimate of NaN, unless all do. */
  private List<Estimate> fitEach(List<ResidualLoss> functions) {
    List<Estimate> estimates = new ArrayList<>();
    List<AccuracyException> failures = new ArrayList<>();
    for (ResidualLoss function : functions) {
      try {
        estimates.add(fit(estimates.size(), function));
      } catch (AccuracyException e) {
        failures.add(e);
        Message reason = WordedException.messageOf(e);
        if (function instanceof ResidualLoss.Pinball pinball) {
          problem.warn(
              Message.of("The quantile %s has no estimate. %s", pinball.quantile(), reason));
        }
        estimates.add(
            Estimate.of(Loops.vector(table.columns(), j -> Double.NaN), Double.NaN, factor)
                .with(new Findings.NoEstimate(reason)));
      }
    }
    if (failures.size() == functions.size()) {
      throw failures.get(0);
    }
    return estimates;
  }

  private NoiseScale noise() {
    return sketch.isEmpty() && table.rows() * table.columns() <= CHEAP_ENTRIES
        ? minimizer().noiseOfAll(rows, table.weightedRows())
        : minimizer().noise();
  }

  private Sketch draw(SampleTarget size) {
    Sketch drawn =
        new NormSketching(
                table,
                blocks,
                factor,
                loss.growth(),
                table.ownSeed(problem.seed()),
                problem.request().log())
            .draw(size);
    LeastSquaresEstimator.factorOfFullRank(drawn, table);
    return drawn;
  }

  private List<RowBlock> sample() {
    if (sample == null) {
      sample =
          sketch
              .map(drawn -> List.of(drawn.block()))
              .orElseGet(
                  () ->
                      NormSketching.start(
                          table,
                          rows,
                          factor,
                          Math.max(OVERSAMPLING, LEAST_ROWS / table.columns()),
                          problem.seed()));
    }
    return sample;
  }

  private LossMinimizer minimizer() {
    if (minimizer == null) {
      minimizer = new LossMinimizer(factor, penalty, sample(), leastSquares(factor));
    }
    return minimizer;
  }

  private double[] leastSquares(QrFactor ofRows) {
    return problem.units().inLabelUnits(new LeastSquares(ofRows).solve().v());
  }

  private Estimate fit(int place, ResidualLoss function) {
    Optional<PilotedFits.CondensedFit> quick = piloted.flatMap(fits -> fits.fit(place, function));
    if (quick.isPresent()) {
      double[] v = quick.get().v();
      return estimate(
          function, v, LossMinimizer.objective(quick.get().rows(), function, penalty, v), quick);
    }
    blocks.expectManyPasses();
    if (!function.convexStart().equals(function)) {
      problem.warn(
          "This loss is not convex. The fit is a local optimum, reached from the convex fit, and a better one may exist.");
    }
    double[] v =
        sketch.isPresent()
            ? minimizer().onSample(function)
            : minimizer().onAll(rows, table.rows(), function);
    return estimate(
        function, v, LossMinimizer.objective(rows, function, penalty, v), Optional.empty());
  }

  private Estimate fitWithScale(Loss.ScaledHuberLoss joint) {
    double epsilon = joint.epsilon();
    double deviation = minimizer().noise().deviation();
    ScaledHuber start =
        new ScaledHuber(minimizer().onSample(joint.functions(() -> deviation).get(0)), deviation, 0)
            .improve(RowSource.of(sample()), factor, penalty, epsilon);
    ScaledHuber found =
        sketch.isPresent()
            ? start.measured(rows, penalty, epsilon)
            : start.improve(rows, factor, penalty, epsilon);
    return estimate(
        new ResidualLoss.Huber(epsilon * found.scale()),
        found.v(),
        found.objective(),
        Optional.empty());
  }

  private Estimate estimate(
      ResidualLoss function,
      double[] v,
      double objective,
      Optional<PilotedFits.CondensedFit> quick) {
    Estimate plain = Estimate.of(v, objective, factor).fittedTo(sketch);
    Estimate estimate =
        function instanceof ResidualLoss.Bending bending
            ? plain.with(new Findings.Threshold(bending.delta()))
            : plain;
    return sketch.isEmpty() && penalty.isZero()
        ? information(function, v, quick).map(estimate::with).orElse(estimate)
        : estimate;
  }

  /** The Hessian comes from the condensed rows, where those have all that it rests on. */
  private Optional<Information> information(
      ResidualLoss function, double[] v, Optional<PilotedFits.CondensedFit> quick) {
    RowSource source = quick.map(PilotedFits.CondensedFit::rows).orElse(rows);
    if (function instanceof ResidualLoss.Pinball pinball) {
      QuantileDensity density =
          QuantileDensity.of(source, v, pinball.quantile(), problem.ownRows());
      if (quick.isPresent() && density.reach() > quick.get().margin()) {
        return information(function, v, Optional.empty());
      }
      LabelSize label = minimizer != null ? minimizer.label() : piloted.orElseThrow().label();
      Optional<EstimatingEquation> found = density.equation(v, label.rounding());
      if (found.isEmpty()) {
        problem.warn(
            "There are no standard errors: so many rows lie exactly on the fit that the noise has no density there.");
      }
      boolean isPlainMedian =
          quick.isPresent()
              && pinball.quantile() == 0.5
              && table.encoding().design().weight() == null;
      UnaryOperator<Sandwich> shortCut =
          sandwich -> isPlainMedian ? sandwich.ofMedian(factor, source) : sandwich;
      return found.flatMap(equation -> information(equation, source, shortCut));
    }
    return function instanceof ResidualLoss.Huber huber
        ? information(
            EstimatingEquation.ofHuber(v, huber.delta()), source, UnaryOperator.identity())
        : Optional.empty();
  }

  private Optional<Information> information(
      EstimatingEquation equation, RowSource source, UnaryOperator<Sandwich> shortCut) {
    long count = problem.ownRows();
    int rank = factor.rank(problem.units().terms());
    TallMatrix curved = table.matrix(equation.curved(source));
    QrFactor hessian =
        CholeskyQr.factorOfFeatures(curved, factor.whitener(), rank, RowLeverage.ACCURACY);
    if (hessian.rank(problem.units().terms()) != rank) {
      problem.warn(
          "There are no standard errors: too few rows lie near the fit to tell all coefficients apart.");
      return Optional.empty();
    }
    return Optional.of(
        new Information(
            hessian,
            count,
            rank,
            Information.Reference.STUDENT,
            Optional.empty(),
            () -> shortCut.apply(new Sandwich(blocks, hessian, equation, count, rank))));
  }
}
