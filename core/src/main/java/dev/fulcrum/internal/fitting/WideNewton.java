package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.design.Design;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.solve.ConjugateGradients;
import dev.fulcrum.internal.solve.Penalty;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.wording.Flag;
import dev.fulcrum.internal.wording.Message;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Minimizes a penalized loss over millions of columns, by Newton steps that conjugate gradients
 * solve roughly. The preconditioner is the Hessian of the commonest columns, and its diagonal for
 * the rest. Under a lasso, each step stays within one orthant, where the objective is smooth (Byrd,
 * Chin, Nocedal and Oztoprak, "A family of second-order methods for convex ℓ1-regularized
 * optimization", 2016).
 *
 * <p>It stops on a duality gap, which bounds how far the objective is above its least.
 *
 * <p>Unscaled columns, and a small lasso penalty, can take thousands of products. So the driver
 * takes over the columns that are in play, if they fit there: at once if they are small, and
 * otherwise when the passes have grown many. A pass then only checks the other columns.
 */
public final class WideNewton {
  /** How long a search may go on. */
  private record Patience(int steps, int iterations) {}

  private static final Patience ON_THE_CLUSTER = new Patience(300, 100);
  private static final Patience ON_THE_DRIVER = new Patience(5_000, 30_000);

  /** Up to this size, a product on the driver is quicker than any job. */
  private static final double SMALL_BYTES = 32e6;

  private static final int MANY_PASSES = 150;

  /**
   * On the driver, each stage lowers the lasso's penalty by this ratio, and closes the gap to this
   * share.
   */
  private static final double STAGE_RATIO = 3;

  private static final double STAGE_GAP = 0.1;

  /**
   * The columns in play are those other than zero, and as many that would move, but no fewer than
   * this.
   */
  private static final int LEAST_NEW_COLUMNS = 1_000;

  /** After so many steps in which neither the gap nor the objective fell, only rounding is left. */
  private static final int MOST_IDLE_STEPS = 4;

  private static final int MOST_HALVINGS = 30;
  private static final double LEAST_DAMPING = 1e-15;

  /** The vectors that the driver holds at once, results in transit among them. */
  private static final int VECTORS = 60;

  /**
   * Where it ended.
   *
   * @param gap as a share of the objective
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record WideOptimum(double[] v, double loss, double nullLoss, double gap) {}

  private final WideRows rows;
  private final Patience patience;
  private final Penalty penalty;
  private final boolean intercept;
  private final boolean isLasso;
  private final int features;
  private double[] v;

  /**
   * What is added to the Hessian, as a share of the null model's diagonal. A lasso alone may leave
   * the Hessian singular, and a column in large units loses all its curvature once its rows are
   * fitted well.
   */
  private double damping;

  private double[] nullDiagonal = {};

  private WideNewton(WideRows rows, Penalty penalty, boolean intercept, double[] start) {
    this.rows = rows;
    this.patience = rows instanceof LocalWideRows ? ON_THE_DRIVER : ON_THE_CLUSTER;
    this.penalty = penalty;
    this.intercept = intercept;
    this.features = start.length - 1;
    this.isLasso = Arrays.stream(penalty.l1()).anyMatch(size -> size > 0);
    this.damping = isLasso ? 0.1 : 0;
    this.v = start;
  }

  /**
   * Fits squares, or with a family its likelihood, until the gap is within a share of the objective
   * or no step gains.
   */
  public static WideOptimum fit(
      SparkSession spark, Table table, @Nullable Family family, Penalty penalty, double tolerance) {
    int width = table.columns();
    Memory.require(
        (double) VECTORS * Double.BYTES * width,
        Text.format("fit %,d columns", width),
        Message.of("Choose fewer with %s{ or %s}", Flag.FEATURES, Flag.EXCLUDE));
    Design design = table.encoding().design();
    try (CachedWideRows rows =
        CachedWideRows.of(spark, table, family != null ? family : WideRows.SquaredError.INSTANCE)) {
      double[] start = new double[width];
      double rounding = 0;
      if (family != null) {
        start[0] = NullModel.of(rows.source(), family, design).intercept();
      } else {
        double[] sums =
            rows.source()
                .sums(
                    "taking the label's mean",
                    2,
                    (block, total) -> {
                      for (int i = 0; i < block.size(); i++) {
                        total[0] += block.weight(i);
                        total[1] += block.weight(i) * block.side().labels[i];
                      }
                    });
        start[0] = design.intercept() ? sums[1] / sums[0] : 0;
        rounding = Math.ulp(start[0] * sums[1]);
      }
      WideOptimum optimum =
          new WideNewton(rows, penalty, design.intercept(), start).run(tolerance, rounding);
      optimum.v[width - 1] = family == null ? -1 : 0;
      return optimum;
    }
  }

  /** An objective below the rounding, as that of a constant label is, counts as that much. */
  private WideOptimum run(double tolerance, double rounding) {
    WideRows.Gradient gradient = rows.gradient(v);
    double nullLoss = gradient.loss();
    HessianParts parts = rows.curveAt(v);
    nullDiagonal = nullDiagonal.length == 0 ? parts.diagonal : nullDiagonal;
    double leastGap = Double.POSITIVE_INFINITY;
    double least = leastGap;
    int idle = 0;
    for (int step = 0; ; step++) {
      double objective = gradient.loss() + penalty.value(v);
      double gap = objective > 0 ? gap(gradient, parts) / Math.max(objective, rounding) : 0;
      idle = gap < leastGap / 2 || objective < least * (1 - 1e-13) ? 0 : idle + 1;
      leastGap = Math.min(leastGap, gap);
      least = Math.min(least, objective);
      if (gap > tolerance && step > 0 && !rows.isQuadratic()) {
        parts = rows.curveAt(v);
      }
      double[] slopes = steepest(gradient.entries());
      Optional<WideRows.Gradient> next =
          gap <= tolerance || step == patience.steps || idle == MOST_IDLE_STEPS
              ? Optional.empty()
              : solveOnDriver(slopes, parts, gap, tolerance, rounding)
                  ? Optional.of(rows.gradient(v))
                  : move(slopes, solve(slopes, parts, gap, tolerance * objective), objective);
      if (next.isEmpty()) {
        return new WideOptimum(v, gradient.loss(), nullLoss, gap);
      }
      gradient = next.get();
    }
  }

  /**
   * Moves to the optimum over the columns in play, and returns true, if the driver should take
   * those.
   */
  private boolean solveOnDriver(
      double[] slopes, HessianParts parts, double gap, double tolerance, double rounding) {
    if (!(rows instanceof CachedWideRows cached)) {
      return false;
    }
    int[] all = IntStream.range(0, v.length).toArray();
    int[] columns = !isLasso || cached.bytes(all) <= SMALL_BYTES ? all : inPlay(slopes, parts);
    double bytes = cached.bytes(columns);
    if ((bytes > SMALL_BYTES && cached.passes() < MANY_PASSES)
        || !cached.canCollect(bytes, (double) VECTORS * Double.BYTES * v.length)) {
      return false;
    }
    Penalty own =
        new Penalty(
            Loops.vector(columns.length - 1, k -> penalty.l1()[columns[k]]),
            Loops.vector(columns.length - 1, k -> penalty.l2()[columns[k]]));
    LocalWideRows local = cached.collect(columns);
    double[] found = Loops.vector(columns.length, k -> v[columns[k]]);
    double excess =
        Arrays.stream(columns)
            .filter(j -> j < features && penalty.l1()[j] > 0)
            .mapToDouble(j -> Math.abs(slopes[j]) / penalty.l1()[j])
            .max()
            .orElse(0);
    // A small lasso penalty is approached from above, which keeps the terms other than zero few.
    for (int stage = (int) (Math.log(Math.max(1, excess)) / Math.log(STAGE_RATIO));
        stage >= 0;
        stage--) {
      WideNewton part =
          new WideNewton(
              local,
              new Penalty(own.times(Math.pow(STAGE_RATIO, stage)).l1(), own.l2()),
              intercept,
              found);
      part.nullDiagonal = Loops.vector(columns.length, k -> nullDiagonal[columns[k]]);
      found =
          part.run(
                  stage > 0
                      ? STAGE_GAP
                      : columns.length == v.length
                          ? tolerance / 2
                          : Math.max(tolerance / 2, 1e-3 * Math.min(1, gap)),
                  rounding)
              .v();
    }
    v = v.clone();
    for (int k = 0; k < columns.length; k++) {
      v[columns[k]] = found[k];
    }
    return true;
  }

  /** The label, the terms that are not held at zero, and those of the rest that promise most. */
  private int[] inPlay(double[] slopes, HessianParts parts) {
    IntPredicate isActive = j -> j == features || v[j] != 0 || penalty.l1()[j] == 0;
    int[] active = IntStream.range(0, v.length).filter(isActive).toArray();
    int[] promising =
        Loops.largest(
            features,
            Math.max(LEAST_NEW_COLUMNS, active.length),
            j ->
                isActive.test(j) || slopes[j] == 0 ? 0 : slopes[j] * slopes[j] / parts.diagonal[j]);
    return IntStream.concat(Arrays.stream(active), Arrays.stream(promising)).sorted().toArray();
  }

  /** The objective's subgradient of least norm, given the loss's gradient. */
  private double[] steepest(double[] gradient) {
    return Loops.vector(
        v.length,
        j -> {
          if (j == features) {
            return 0;
          }
          double smooth = gradient[j] + 2 * penalty.l2()[j] * v[j];
          return v[j] != 0
              ? smooth + Math.copySign(penalty.l1()[j], v[j])
              : Math.copySign(Math.max(0, Math.abs(smooth) - penalty.l1()[j]), smooth);
        });
  }

  /**
   * The duality gap at the loss's own slopes, once the intercept has been moved to its optimum. A
   * ridge makes that Σ g²/(4·l2). Under a lasso alone, the slopes are first shrunk until they are
   * feasible.
   */
  private double gap(WideRows.Gradient gradient, HessianParts parts) {
    int first = intercept ? 1 : 0;
    double shift = intercept ? gradient.entries()[0] / parts.diagonal[0] : 0;
    double[] centred =
        Loops.combine(
            List.of(gradient.entries(), parts.interceptRow), new double[] {1, -shift}, v.length);
    double ofIntercept = shift * gradient.entries()[0] / 2;
    if (features == first || penalty.l2()[first] > 0) {
      return ofIntercept + ridgeGap(steepest(centred));
    }
    double share =
        IntStream.range(first, features)
            .mapToDouble(j -> penalty.l1()[j] / Math.abs(centred[j]))
            .reduce(1, Math::min);
    return ofIntercept
        + Math.pow(1 - share, 2) * gradient.pearson()
        + IntStream.range(first, features)
            .mapToDouble(j -> penalty.l1()[j] * Math.abs(v[j]) + share * centred[j] * v[j])
            .sum();
  }

  private double ridgeGap(double[] slopes) {
    double sum = 0;
    for (int j = intercept ? 1 : 0; j < features; j++) {
      sum += slopes[j] * slopes[j] / (4 * penalty.l2()[j]);
    }
    return sum;
  }

  /** The Newton step over the terms that are free to move, more exactly as the gap closes. */
  private double[] solve(double[] slopes, HessianParts parts, double gap, double enough) {
    IntPredicate isFree =
        j -> j < features && (v[j] != 0 || slopes[j] != 0 || penalty.l1()[j] == 0);
    double[] added =
        Loops.vector(
            v.length, j -> j < features ? 2 * penalty.l2()[j] + damping * nullDiagonal[j] : 0);
    int[] held =
        IntStream.range(0, v.length)
            .filter(j -> !isFree.test(j) || !(parts.diagonal[j] + added[j] > 0))
            .toArray();
    double fall = rows.isQuadratic() && !isLasso ? 1e-24 : Math.max(1e-5, Math.min(0.02, gap));
    return ConjugateGradients.solve(
        direction -> {
          double[] image = rows.hessianTimes(direction);
          for (int j = 0; j < image.length; j++) {
            image[j] += added[j] * direction[j];
          }
          Arrays.stream(held).forEach(j -> image[j] = 0);
          return image;
        },
        parts.preconditioner(isFree, added, intercept),
        (residual, energy, firstEnergy) ->
            energy <= fall * firstEnergy || (!isLasso && energy + ridgeGap(residual) <= enough / 4),
        Arrays.stream(slopes).map(slope -> -slope).toArray(),
        patience.iterations);
  }

  /**
   * Takes as much of the step as gains. Returns the gradient there, or nothing if no part gains.
   */
  private Optional<WideRows.Gradient> move(double[] slopes, double[] step, double objective) {
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      double length = Math.scalb(1.0, -halvings);
      double[] next =
          Loops.vector(
              v.length,
              j -> {
                double moved = v[j] + length * step[j];
                return j < features
                        && penalty.l1()[j] > 0
                        && moved * (v[j] != 0 ? v[j] : -slopes[j]) <= 0
                    ? 0
                    : moved;
              });
      // The whole step is nearly always taken, so its gradient comes with its loss.
      WideRows.Gradient there = halvings == 0 ? rows.gradient(next) : null;
      if ((there != null ? there.loss() : rows.loss(next)) + penalty.value(next)
              <= objective * (1 + 1e-14)
          && !Arrays.equals(next, v)) {
        damping =
            isLasso
                ? Math.max(LEAST_DAMPING, Math.min(1, halvings == 0 ? damping / 3 : damping * 4))
                : 0;
        v = next;
        return Optional.of(there != null ? there : rows.gradient(v));
      }
    }
    return Optional.empty();
  }
}
