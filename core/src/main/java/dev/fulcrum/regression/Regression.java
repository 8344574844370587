package dev.fulcrum.regression;

import static java.util.Objects.requireNonNullElse;

import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Ranges;
import dev.fulcrum.internal.fitting.Loss;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sketch.LeverageSketching;
import dev.fulcrum.internal.sketch.PreservedLoss;
import dev.fulcrum.internal.sketch.Sketch;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableRequest;
import dev.fulcrum.internal.table.VectorTables;
import dev.fulcrum.table.TableOptions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Fits a linear model. It minimizes Σ wᵢ·loss(yᵢ − aᵢᵀx) + l1·‖x‖₁ + l2·‖x‖², where the loss is r²
 * unless a method here sets another. The penalties leave out the intercept, and apply to
 * coefficients in the input's own units.
 *
 * <pre>{@code
 * RegressionFit fit = Regression.of(trips).label("fare").run();
 * }</pre>
 *
 * <p>Least squares matches R's {@code lm}: a column that depends on earlier ones is left out, and
 * named in the summary; standard errors assume independent noise of variance σ²/wᵢ, and rows of
 * weight zero do not count towards the degrees of freedom.
 */
public final class Regression extends TableOptions<Regression> {
  /**
   * The thresholds, in standard deviations, at which these losses are 95% as efficient as squares
   * on normal noise.
   */
  private static final double HUBER_DELTA = 1.345;

  private static final double TUKEY_DELTA = 4.685;

  private static final int MAX_PATH = 10_000;

  private Solver solver = Solver.AUTO;
  private RobustLoss.@Nullable Maker loss;
  private PreservedLoss norm = PreservedLoss.SQUARES;
  private double l1;
  private double l2;
  private double[] scales = {};
  private int pathLength;
  private boolean pathIsL1;
  private boolean diagnoses;
  private @Nullable SampleTarget size;

  private Regression(Dataset<Row> table) {
    super(table);
  }

  /** Starts a call on a table. */
  public static Regression of(Dataset<Row> table) {
    return new Regression(table);
  }

  /** Fits vectors whose elements are c0, c1, …, one of which must be named as the label. */
  public static Regression of(JavaRDD<Vector> rows) {
    return of(VectorTables.of(rows));
  }

  /** As {@link #of(JavaRDD)}. */
  public static Regression of(RowMatrix matrix) {
    return of(VectorTables.of(matrix));
  }

  /** Chooses the solver; {@link Solver#AUTO} by default. */
  public Regression solver(Solver value) {
    solver = value;
    return this;
  }

  /**
   * Sets the distortion of the sketch for {@link Solver#SKETCH}; 0.2 by default. Replaces {@link
   * #rows}.
   */
  public Regression epsilon(double epsilon) {
    size = SampleTarget.ofEpsilon(epsilon);
    return this;
  }

  /** Sets the size of the sketch for {@link Solver#SKETCH}. Replaces {@link #epsilon}. */
  public Regression rows(int rows) {
    size = SampleTarget.ofRows(rows);
    return this;
  }

  /**
   * Sets the pinball loss, τ·r above the fit and (1 − τ)·|r| below, whose optimum is the τ-th
   * quantile.
   */
  public Regression quantile(double tau) {
    return loss(pinball(tau), new PreservedLoss(1, false));
  }

  /** Sets Huber's loss: r²/2 within δ, and δ·(|r| − δ/2) beyond. */
  public Regression huber(double delta) {
    Ranges.require(delta > 0, "--delta", delta, "above 0");
    return loss(noise -> new Loss.Huber(delta), new PreservedLoss(1, true));
  }

  /**
   * The same, with δ at 1.345 times the noise's standard deviation, as the median residual of a
   * sample shows it.
   */
  public Regression huber() {
    return loss(
        noise -> new Loss.Huber(HUBER_DELTA * noise.getAsDouble()), new PreservedLoss(1, true));
  }

  /** Fits the noise's scale σ too, as MLlib does: the loss is σ/2 + huber(r)/σ, with δ = ε·σ. */
  public Regression huberWithScale(double epsilon) {
    Ranges.require(epsilon > 1, "epsilon", epsilon, "above 1");
    return loss(new RobustLoss.WithScale(epsilon), new PreservedLoss(1, true));
  }

  /**
   * Sets Tukey's biweight, δ²/6·(1 − (1 − r²/δ²)³), which is level beyond δ. It is not convex, so
   * the optimum is local.
   */
  public Regression tukey(double delta) {
    Ranges.require(delta > 0, "--delta", delta, "above 0");
    return loss(noise -> new Loss.Tukey(delta), new PreservedLoss(1, true));
  }

  /** The same, with δ at 4.685 times the noise's standard deviation. */
  public Regression tukey() {
    return loss(
        noise -> new Loss.Tukey(TUKEY_DELTA * noise.getAsDouble()), new PreservedLoss(1, true));
  }

  /** Sets the loss |r|ᵖ. Below 1 it is not convex, so the optimum is local. */
  public Regression lp(double p) {
    Ranges.require(p > 0, "--p", p, "above 0");
    return loss(
        p == 2 ? null : noise -> p == 1 ? new Loss.Pinball(0.5, 2) : new Loss.Power(p, 0),
        new PreservedLoss(p, false));
  }

  /** Sets the lasso's penalty; 0 by default. */
  public Regression l1(double penalty) {
    Ranges.require(penalty >= 0, "--l1", penalty, "of 0 or more");
    l1 = penalty;
    return this;
  }

  /** Sets the ridge penalty; 0 by default. */
  public Regression l2(double penalty) {
    Ranges.require(penalty >= 0, "--l2", penalty, "of 0 or more");
    l2 = penalty;
    return this;
  }

  /**
   * Penalizes each coefficient but the intercept times its scale. With the features' deviations,
   * that is to standardize them.
   */
  public Regression penaltyScales(double... values) {
    Arrays.stream(values)
        .forEach(value -> Ranges.require(value > 0, "the scale", value, "above 0"));
    scales = values.clone();
    return this;
  }

  /**
   * For squares, tries this many values of {@link #l1} in the passes of one fit, and keeps the best
   * under five-fold cross-validation.
   */
  public Regression l1Path(int length) {
    return path(length, true);
  }

  /** The same for {@link #l2}. */
  public Regression l2Path(int length) {
    return path(length, false);
  }

  /** For plain least squares on all rows, asks for {@link RegressionFit#diagnostics}. */
  public Regression diagnostics() {
    diagnoses = true;
    return this;
  }

  /**
   * Fits several quantiles, which share the reading, the cache and the sample. Any other loss that
   * was set is not used.
   */
  public List<RegressionFit> runQuantiles(double... quantiles) {
    return run(
        Arrays.stream(quantiles).mapToObj(Regression::pinball).toList(),
        new PreservedLoss(1, false));
  }

  /**
   * Fits the model.
   *
   * @throws dev.fulcrum.FulcrumException if the options or the input cannot be used, or the solver
   *     cannot reach its accuracy
   */
  public RegressionFit run() {
    return run(Stream.ofNullable(loss).toList(), norm).get(0);
  }

  /** Fits each loss, or squares if there is none. */
  private List<RegressionFit> run(List<RobustLoss.Maker> losses, PreservedLoss kept) {
    TableRequest request = request();
    if (request.spec().label() == null) {
      throw new InvalidOptionException(
          "Cannot fit without a response. Name its column with --label.");
    }
    boolean isFullSquares = losses.isEmpty() && solver != Solver.SKETCH;
    if (diagnoses && (!isFullSquares || l1 + l2 > 0 || pathLength > 0)) {
      throw new InvalidOptionException(
          "Cannot give --diagnostics for this fit: they are those of plain least squares on all rows. Leave out the other loss, penalty or solver.");
    }
    if (pathLength > 0 && !isFullSquares) {
      throw new InvalidOptionException(
          "Cannot follow a --path for this fit: it is for the squared loss on all rows. Leave out --loss and --solver.");
    }
    Table table = request.open();
    boolean isLazy = false;
    try {
      if (size != null && solver != Solver.SKETCH) {
        request
            .log()
            .warn("--rows and --epsilon apply to --solver sketch only; this fit uses all rows.");
      }
      SampleTarget sketchSize =
          solver == Solver.SKETCH ? requireNonNullElse(size, SampleTarget.DEFAULT) : null;
      if (!losses.isEmpty() || l1 + l2 > 0 || pathLength > 0) {
        new Estimates(request, table).weightedRows();
      }
      List<RegressionFit> fits =
          losses.isEmpty()
              ? List.of(squares(request, table, sketchSize))
              : RobustLoss.fit(request, table, losses, kept, sketchSize, l1, l2, scales);
      isLazy = diagnoses;
      return fits;
    } finally {
      if (!isLazy) {
        table.close();
      }
    }
  }

  private RegressionFit squares(
      TableRequest request, Table table, @Nullable SampleTarget sketchSize) {
    long seed = request.seed();
    if (pathLength > 0) {
      return new PenalizedSquares(request, table, scales)
          .path(pathIsL1, pathIsL1 ? l2 : l1, pathLength, seed);
    }
    Sketch sketch = sketchSize == null ? null : LeverageSketching.draw(table, sketchSize, seed);
    if (l1 + l2 > 0) {
      return new PenalizedSquares(request, table, scales).fit(l1, l2, sketch);
    }
    SquaredLoss squares = new SquaredLoss(request, table, diagnoses);
    if (sketch != null) {
      return squares.sketch(sketch);
    }
    return (solver == Solver.AUTO ? squares.cheaperSolver() : solver) == Solver.PRECONDITION
        ? squares.precondition()
        : squares.direct();
  }

  private Regression loss(RobustLoss.@Nullable Maker maker, PreservedLoss kept) {
    loss = maker;
    norm = kept;
    return this;
  }

  private Regression path(int length, boolean overL1) {
    Ranges.require(
        length >= 2 && length <= MAX_PATH, "--path-length", length, "from 2 to " + MAX_PATH);
    pathLength = length;
    pathIsL1 = overL1;
    return this;
  }

  private static RobustLoss.Maker pinball(double tau) {
    Ranges.require(tau > 0 && tau < 1, "--quantile", tau, "above 0 and below 1");
    return noise -> new Loss.Pinball(tau, 1);
  }
}
