package dev.fulcrum.regression;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.sketch.Sketch;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.Covariance;
import dev.fulcrum.internal.solve.LeastSquares;
import dev.fulcrum.internal.solve.LeastSquares.Solution;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.solve.TallMatrix;
import dev.fulcrum.internal.table.ResultTables;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableRequest;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** The three least-squares solvers, on a table whose last column is the label. */
final class SquaredLoss {
  /** Caching a dense entry and reading it 30 times costs about this many BLAS operations. */
  private static final double ITERATION_OPERATIONS = 4000;

  /** Up to this width, the pass that makes standard errors exact costs less than the iterations. */
  private static final int EXACT_ERRORS_COLUMNS = 1000;

  private final Table table;
  private final TableRequest request;
  private final boolean diagnoses;

  SquaredLoss(TableRequest request, Table table, boolean diagnoses) {
    this.diagnoses = diagnoses;
    this.table = table;
    this.request = request;
  }

  /** Compares operations a row. A sparse Gram matrix costs less than a single iteration's worth. */
  Solver cheaperSolver() {
    double d = table.columns();
    double sampledShare = 1.0 / 16 + 32 * d / (double) table.rows();
    double precondition = sampledShare * d * d + ITERATION_OPERATIONS * d;
    return !diagnoses && !table.scaling().isSparse() && precondition < d * d
        ? Solver.PRECONDITION
        : Solver.DIRECT;
  }

  RegressionFit direct() {
    QrFactor factor = RowLeverage.factorOfAll(table, table.blocks());
    LeastSquares problem = new LeastSquares(factor);
    Solution solution = problem.solve();
    if (factor.error() > RowLeverage.ACCURACY) {
      try (Blocks<RowBlock> blocks = table.blocks().cached()) {
        solution = problem.iterate(table.matrix(blocks));
      }
      request
          .log()
          .warn(
              Text.format(
                  "The matrix is wide, sparse and badly conditioned: the standard errors have a relative error of about %.0e.",
                  factor.error()));
    }
    return fit(Solver.DIRECT, solution, factor, Covariance.ofFit(factor), null);
  }

  RegressionFit precondition() {
    try (Blocks<RowBlock> blocks = table.blocks().cached()) {
      TallMatrix matrix = table.matrix(blocks);
      QrFactor factor = RowLeverage.factorOfSketch(table, blocks, request.seed());
      Solution solution = new LeastSquares(factor).iterate(matrix);
      if (table.columns() <= EXACT_ERRORS_COLUMNS || diagnoses) {
        factor =
            CholeskyQr.factor(
                matrix, matrix.gram(factor.whitener()), factor.whitener(), RowLeverage.ACCURACY);
      } else {
        request
            .log()
            .warn(
                "The standard errors come from a sketch, and may be off by a few percent. --solver direct gives exact ones.");
      }
      return fit(Solver.PRECONDITION, solution, factor, Covariance.ofFit(factor), null);
    }
  }

  /** The factor of a sketch, which must not have lost a direction. */
  static QrFactor factor(Sketch sketch, Table table) {
    QrFactor factor = CholeskyQr.factor(sketch.matrix(0.5, table.scaling().offsets()), 0);
    if (factor.rank() < sketch.whole().rank()) {
      throw new AccuracyException(
          Text.format(
              "Cannot fit a sketch of %s: it has rank %,d, and the table %,d. Ask for ten or more --rows for each column.",
              Text.count(sketch.size(), "row"), factor.rank(), sketch.whole().rank()));
    }
    return factor;
  }

  RegressionFit sketch(Sketch sketch) {
    double[] offsets = table.scaling().offsets();
    QrFactor factor = factor(sketch, table);
    double[] v = new LeastSquares(factor).solve().v();
    Covariance covariance =
        Covariance.ofSample(factor, sketch.matrix(1, offsets).gram(factor.whitener()));
    return fit(
        Solver.SKETCH, new Solution(v, sketch.whole().squaredNorm(v)), factor, covariance, sketch);
  }

  private RegressionFit fit(
      Solver solver,
      Solution solution,
      QrFactor factor,
      Covariance covariance,
      @Nullable Sketch sketch) {
    Estimates estimates = new Estimates(request, table);
    int label = table.columns() - 1;
    long freedom =
        estimates.weightedRows() - IntStream.range(0, label).filter(factor::isIndependent).count();
    double noise = freedom > 0 ? solution.squaredResidual() / (double) freedom : Double.NaN;
    double[] variances = covariance.variances();
    if (estimates.hasIntercept()) {
      variances[0] = covariance.variance(Arrays.copyOf(estimates.intercept(), label));
    }
    List<Coefficient> coefficients =
        estimates.coefficients(
            solution.v(),
            j -> factor.isIndependent(j) ? Math.sqrt(noise * variances[j]) : Double.NaN);
    double objective =
        solution.squaredResidual() / table.scaling().scale(label) / table.scaling().scale(label);
    Dataset<Row> diagnostics =
        diagnoses
            ? new ResultTables(table, request.log())
                .perRow(Influence.COLUMNS, List.of())
                .of(Influence.of(factor, estimates.inLabelUnits(solution.v()), objective, freedom))
            : null;
    return estimates.fit(
        solver,
        coefficients,
        objective,
        factor,
        RegressionFit.Extras.of(sketch).withDiagnostics(diagnostics));
  }
}
