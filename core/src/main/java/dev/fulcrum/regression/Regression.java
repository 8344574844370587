package dev.fulcrum.regression;

import static java.util.Objects.requireNonNullElse;

import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Ranges;
import dev.fulcrum.internal.design.LabelRule;
import dev.fulcrum.internal.design.MatrixUse;
import dev.fulcrum.internal.design.SideColumns;
import dev.fulcrum.internal.fitting.Family;
import dev.fulcrum.internal.fitting.Loss;
import dev.fulcrum.internal.rows.CallLog;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sketch.PreservedLoss;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableOpener;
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
  private @Nullable Family family;
  private @Nullable String positive;
  private @Nullable String offset;
  private @Nullable StandardErrors errors;
  private List<String> clusters = List.of();
  private double confidence = 0.95;
  private List<String> absorbed = List.of();
  private boolean keepsSingletons;
  private double tolerance = 1e-8;
  private boolean standardizes;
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

  /**
   * Fits the probability 1/(1 + exp(−aᵀx)) of a yes-or-no label, whose loss is half its deviance.
   * The label may be 0 and 1, −1 and +1, a boolean, two words, or a proportion, whose {@link
   * #weight} is then its number of trials. Without a penalty, labels that the features separate
   * have no optimum, and are refused.
   */
  public Regression logistic() {
    return likelihood(Family.LOGISTIC);
  }

  /**
   * Fits the mean exp(aᵀx) of a count, or of any label that is not negative. The loss is half the
   * Poisson deviance.
   */
  public Regression poisson() {
    return likelihood(Family.POISSON);
  }

  /**
   * For {@link #logistic}, names the class that counts as 1; by default the later of the two in
   * sorted order.
   */
  public Regression positive(String level) {
    positive = level;
    return this;
  }

  /**
   * For those two losses, names a column that is added to aᵀx, such as the logarithm of an
   * exposure.
   */
  public Regression offset(String column) {
    offset = column;
    return this;
  }

  /**
   * Chooses the standard errors; by default classical, and for Huber's loss and quantiles {@link
   * StandardErrors#HC1}.
   */
  public Regression errors(StandardErrors kind) {
    errors = kind;
    return this;
  }

  /**
   * Gives standard errors that allow any correlation among rows that share a value of this column,
   * or of either of two. Such a column is no feature unless it is named as one.
   */
  public Regression cluster(String... columns) {
    if (columns.length > 2) {
      throw new InvalidOptionException(
          "Cannot use --cluster with " + columns.length + " columns. Name one or two.");
    }
    clusters = List.of(columns);
    return this;
  }

  /**
   * Gives each level of these columns an effect of its own, however many levels there are, without
   * making columns of them. It is for squares and {@link #poisson}. The coefficients are those of
   * the fit with dummies, and {@link RegressionFit#effects} has the rest.
   */
  public Regression absorb(String... columns) {
    absorbed = List.of(columns);
    return this;
  }

  /**
   * Keeps the rows that are alone in a level of an absorbed factor. They change no coefficient, and
   * make clustered errors too small.
   */
  public Regression keepSingletons() {
    keepsSingletons = true;
    return this;
  }

  /**
   * For {@link Solver#ITERATIVE}, sets the share by which the objective may be above its least;
   * 10⁻⁸ by default.
   */
  public Regression tolerance(double share) {
    Ranges.require(share > 0 && share < 1, "--tolerance", share, "above 0 and below 1");
    tolerance = share;
    return this;
  }

  /** Sets the level of the confidence intervals; 0.95 by default. */
  public Regression confidence(double level) {
    Ranges.require(
        level > 0 && level < 1, "--confidence", level, "above 0 and below 1, such as 0.95");
    confidence = level;
    return this;
  }

  /**
   * Applies the penalties to the coefficients of features of standard deviation 1. The results stay
   * in the input's units. Replaces {@link #penaltyScales}.
   */
  public Regression standardize() {
    standardizes = true;
    return this;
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
    standardizes = false;
    return this;
  }

  /**
   * For squares and the two likelihoods, tries this many values of {@link #l1} and keeps the best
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

  /** Fits each loss or, if there is none, the likelihood or squares. */
  private List<RegressionFit> run(List<RobustLoss.Maker> losses, PreservedLoss kept) {
    Family likelihood = losses.isEmpty() ? family : null;
    Family.requireSuited(likelihood, positive, offset);
    LabelRule rule = likelihood == null ? LabelRule.NUMBER : likelihood.labelRule(positive);
    TableRequest request = request().with(new SideColumns(rule, offset, absorbed, clusters));
    if (request.spec().label() == null) {
      throw new InvalidOptionException(
          "Cannot fit without a response. Name its column with --label.");
    }
    FitOptions options = checkedOptions(losses, likelihood, request.log());
    Table table = request.open(matrixUse(!losses.isEmpty(), options));
    boolean isLazy = false;
    try {
      Estimates estimates = new Estimates(request, table, likelihood);
      if (!losses.isEmpty() || likelihood != null || options.isPenalized()) {
        estimates.weightedRows();
      }
      FitOptions scaled =
          standardizes && options.isPenalized()
              ? options.withScales(estimates.deviations())
              : options;
      List<RegressionFit> fits =
          !losses.isEmpty()
              ? RobustLoss.fit(request, table, losses, kept, scaled)
              : List.of(fitOne(request, table, likelihood, scaled));
      request
          .log()
          .exhibits()
          .ifPresent(
              exhibits -> {
                table.profile().spreads().ifPresent(exhibits::add);
                exhibits.add(fits.get(0).model().fitted(table.profile()));
              });
      isLazy = diagnoses;
      return fits;
    } finally {
      if (!isLazy) {
        table.close();
      }
    }
  }

  /** Refuses options that do not go together, and warns of those that have no effect. */
  private FitOptions checkedOptions(
      List<RobustLoss.Maker> losses, @Nullable Family likelihood, CallLog log) {
    FitOptions options =
        new FitOptions(
            solver,
            solver == Solver.SKETCH ? requireNonNullElse(size, SampleTarget.DEFAULT) : null,
            l1,
            l2,
            scales,
            pathLength,
            pathIsL1,
            diagnoses,
            errors,
            !clusters.isEmpty(),
            confidence);
    options.check(
        losses.isEmpty() && likelihood == null,
        losses.isEmpty(),
        losses.stream().allMatch(RobustLoss.Maker::hasSandwich));
    if (size != null && solver != Solver.SKETCH) {
      log.warn("--rows and --epsilon apply to --solver sketch only; this fit uses all rows.");
    }
    if (standardizes && !options.isPenalized()) {
      log.warn("--standardize is for penalties; without one, the fit is the same.");
    }
    if (!absorbed.isEmpty()) {
      options.checkAbsorbed(losses.isEmpty() && likelihood != Family.LOGISTIC);
    } else if (keepsSingletons) {
      throw new InvalidOptionException(
          "Cannot use --keep-singletons without factors. Name them with --absorb.");
    }
    return options;
  }

  /** How the solver will use the matrix, which decides how many columns the table may have. */
  private MatrixUse matrixUse(boolean isRobust, FitOptions options) {
    boolean mustFactor = isRobust || !absorbed.isEmpty();
    if (solver == Solver.ITERATIVE) {
      if (mustFactor || !options.suitsIteration()) {
        throw new InvalidOptionException(
            "Cannot use --solver iterative for this fit: it is for the squared, logistic and Poisson losses with one penalty. Pass --l2 or --l1, or leave it out.");
      }
      return MatrixUse.MULTIPLIED;
    }
    if (mustFactor || solver != Solver.AUTO) {
      return MatrixUse.FACTORED;
    }
    return options.suitsIteration()
        ? MatrixUse.FACTORED_IF_NARROW
        : MatrixUse.FACTORED_FOR_WANT_OF_PENALTY;
  }

  private RegressionFit fitOne(
      TableRequest request, Table table, @Nullable Family likelihood, FitOptions options) {
    if (!absorbed.isEmpty()) {
      return AbsorbedLoss.fit(request, table, likelihood, options, keepsSingletons);
    }
    if (solver == Solver.ITERATIVE || !TableOpener.canFactor(table.columns())) {
      return WideLoss.fit(request, table, likelihood, options, tolerance);
    }
    return likelihood != null
        ? new LikelihoodLoss(request, table, likelihood, options).fit()
        : SquaredLoss.fit(request, table, options);
  }

  private Regression loss(RobustLoss.@Nullable Maker maker, PreservedLoss kept) {
    loss = maker;
    family = null;
    norm = kept;
    return this;
  }

  private Regression likelihood(Family chosen) {
    loss(null, PreservedLoss.SQUARES);
    family = chosen;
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
