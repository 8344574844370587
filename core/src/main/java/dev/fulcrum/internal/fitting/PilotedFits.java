package dev.fulcrum.internal.fitting;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.internal.linalg.Cores;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.DistributedMatrix;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sketch.NormSketching;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.LeastSquares;
import dev.fulcrum.internal.solve.LeverageForm;
import dev.fulcrum.internal.solve.Penalty;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Quantile and Huber fits from a {@link Pilot}. One pass condenses the table to a {@link
 * CornerBand}, and every step is then taken on those rows. The first such pass also factors the
 * table.
 */
public final class PilotedFits implements AutoCloseable {
  /** A band that keeps more than this share of the rows saves too little. */
  private static final double MOST_SHARE = 0.3;

  /** The rows for each column of the sample from which the pilot's own fit starts. */
  private static final double OVERSAMPLING = 60;

  /** A threshold that rests on another sample is within this share of the pilot's. */
  private static final double THRESHOLD_MARGIN = 0.08;

  /** A fit that ends within this many radii is near enough for a second band. */
  private static final double SECOND_TRY = 4;

  /**
   * An optimum of all rows.
   *
   * @param rows stand for all rows at this solution, until the next fit
   * @param margin for a quantile, up to this size they have the true residuals
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record CondensedFit(double[] v, RowSource rows, double margin) {}

  private final Table table;
  private final Blocks<RowBlock> all;
  private final Pilot pilot;
  private final LossMinimizer ofPilot;
  private final List<Optional<CornerBand>> bands;
  private final QrFactor factor;
  private final LossMinimizer ofAll;

  /** The condensed rows of the band that was read last. */
  private @Nullable Blocks<RowBlock> condensed;

  private @Nullable CornerBand current;

  /**
   * Plans a band for each function, and factors the table.
   *
   * @param functions given the noise's standard deviation
   * @param leastSquares given a factor, its solution in the units of the fit
   */
  public PilotedFits(
      Table table,
      Blocks<RowBlock> all,
      Pilot pilot,
      Function<DoubleSupplier, List<ResidualLoss>> functions,
      Function<QrFactor, double[]> leastSquares,
      long seed) {
    this.table = table;
    this.all = all;
    this.pilot = pilot;
    Penalty none = Penalty.of(0, 0, new double[table.columns() - 1]);
    List<RowBlock> sample =
        NormSketching.start(
            table,
            pilot.rows(),
            pilot.factor(),
            Math.max(OVERSAMPLING, 1e3 / table.columns()),
            seed);
    ofPilot = new LossMinimizer(pilot.factor(), none, sample, leastSquares.apply(pilot.factor()));
    boolean restsOnNoise = !functions.apply(() -> 1).equals(functions.apply(() -> 2));
    bands =
        functions.apply(() -> ofPilot.noiseOf(pilot.rows()).ofInliers()).stream()
            .map(function -> plan(function, restsOnNoise))
            .toList();
    factor =
        bands
            .get(0)
            .map(
                band ->
                    CholeskyQr.factor(
                        table.matrix(all),
                        condense(band, DistributedMatrix.gramFold(table.columns(), null)),
                        null,
                        RowLeverage.ACCURACY))
            .orElseGet(() -> RowLeverage.factorOfAll(table, all));
    ofAll = new LossMinimizer(factor, none, sample, leastSquares.apply(factor));
  }

  /** Whether a function is made of straight pieces and at most one square. */
  public static boolean serves(ResidualLoss function) {
    return function instanceof ResidualLoss.Pinball || function instanceof ResidualLoss.Huber;
  }

  /** The factor of all rows. */
  public QrFactor factor() {
    return factor;
  }

  public LabelSize label() {
    return ofAll.label();
  }

  /**
   * The optimum for the function at some place among those planned. Empty if the pilot has misled.
   */
  @SuppressWarnings("ReferenceEquality")
  public Optional<CondensedFit> fit(int place, ResidualLoss function) {
    CornerBand band = bands.get(place).orElse(null);
    // The square piece is summed without whitening.
    if (band == null
        || (function instanceof ResidualLoss.Huber huber
            && (Math.abs(huber.delta() - band.corner()) > band.margin() || !hasPlainGram()))) {
      return Optional.empty();
    }
    try {
      for (int attempt = 0; attempt < 2; attempt++) {
        if (band != current) {
          condense(band, new Fold.Sums<>(0, (block, sums) -> {}));
        }
        RowSource rows = RowSource.of(requireNonNull(condensed));
        double[] v = ofAll.from(band.centre(), rows, table.rows(), function);
        double distance =
            Math.sqrt(
                pilot
                    .factor()
                    .squaredNorm(
                        Loops.combine(List.of(v, band.centre()), new double[] {1, -1}, v.length)));
        if (distance < band.radius()) {
          return Optional.of(new CondensedFit(v, rows, band.margin()));
        }
        if (!(distance < SECOND_TRY * band.radius())) {
          break;
        }
        band = band.around(v);
      }
    } catch (AccuracyException e) {
      // Rows that were condensed about a poor centre prove nothing of the table.
    }
    close();
    return Optional.empty();
  }

  @Override
  public void close() {
    if (condensed != null) {
      condensed.close();
    }
    condensed = null;
    current = null;
  }

  /**
   * Whether the features are so well conditioned that their plain Gram matrix has enough digits.
   */
  private boolean hasPlainGram() {
    int features = factor.columns() - 1;
    return factor.whitener() == null && factor.rank(features) == features;
  }

  private <A> A condense(CornerBand band, Fold<RowBlock, A> fold) {
    close();
    Blocks.Condensed<RowBlock, A> found =
        all.condense("the rows near the fit", band::condenser, fold);
    condensed = found.blocks();
    current = band;
    return found.value();
  }

  private Optional<CornerBand> plan(ResidualLoss function, boolean restsOnNoise) {
    try {
      double[] start = ofPilot.onSample(function);
      return ofPilot
          .smoothed(function, start)
          .map(
              smooth ->
                  band(
                      function,
                      smooth,
                      ofPilot.approach(pilot.rows(), smooth, start),
                      restsOnNoise))
          .filter(band -> Double.isFinite(band.radius()) && band.share(pilot.rows()) <= MOST_SHARE);
    } catch (AccuracyException e) {
      return Optional.empty();
    }
  }

  private CornerBand band(
      ResidualLoss function, ResidualLoss.Smooth smooth, double[] centre, boolean restsOnNoise) {
    LeverageForm leverage = LeverageForm.ofSampledFeatures(pilot.factor());
    double radius = radius(smooth, centre);
    if (function instanceof ResidualLoss.Pinball pinball) {
      return new CornerBand(
          centre,
          leverage,
          radius,
          0,
          1.5 * QuantileDensity.of(pilot.rows(), centre, pinball.quantile(), table.rows()).reach());
    }
    double delta = ((ResidualLoss.Huber) function).delta();
    return new CornerBand(
        centre, leverage, radius, delta, restsOnNoise ? THRESHOLD_MARGIN * delta : 0);
  }

  /**
   * How far the optimum of all rows may be from the pilot's. The steps that runs of the pilot would
   * take alone show its error, and any drift along the table. The factor allows for the spread of a
   * χ².
   */
  private double radius(ResidualLoss.Smooth smooth, double[] centre) {
    List<Expansion> runs =
        Cores.map(
            RowSource.runs(pilot.blocks(), Pilot.PARTS),
            run -> ResidualDescent.gradient(RowSource.of(run), smooth, centre));
    double weight =
        pilot.rows()
            .sums(
                "weighing the pilot",
                1,
                (block, sum) -> sum[0] += Math.pow(Loops.norm(block.roots()), 2))[0];
    double curvature = runs.stream().mapToDouble(run -> run.information).sum() / weight;
    LeastSquares metric = new LeastSquares(pilot.factor());
    double squares =
        runs.stream()
            .mapToDouble(run -> Loops.dot(run.gradient, metric.solveNormalEquations(run.gradient)))
            .sum();
    return Math.sqrt(squares * runs.size() / (runs.size() - 1))
        / curvature
        * (1 + 2.5 / Math.sqrt(pilot.factor().rank()));
  }
}
