package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.linalg.Cholesky;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Gram;
import dev.fulcrum.internal.linalg.GramSum;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.Matrix;
import dev.fulcrum.internal.rows.Fold;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The cheap parts of a wide Hessian: its diagonal, its row for the intercept, and the whole block
 * of its commonest columns, the core. They make the preconditioner.
 */
final class HessianParts implements Serializable {
  private static final long serialVersionUID = 1;

  /** Centring leaves at least this share of a diagonal entry. Any less would be rounding. */
  private static final double LEAST_SHARE = 1e-10;

  final double[] diagonal;
  final double[] interceptRow;
  private final int[] coreColumns;
  private final Gram core;

  private HessianParts(double[] diagonal, double[] interceptRow, int[] coreColumns, Gram core) {
    this.diagonal = diagonal;
    this.interceptRow = interceptRow;
    this.coreColumns = coreColumns;
    this.core = core;
  }

  /**
   * Writes M⁻¹r to its second argument, where M is near the Hessian of the free columns plus a
   * diagonal. Beside an intercept, the columns outside the core are centred first. Otherwise their
   * common mean would be an outlying eigenvalue, which costs a quarter more iterations.
   */
  BiConsumer<double[], double[]> preconditioner(
      IntPredicate isFree, double[] added, boolean intercept) {
    int[] places =
        IntStream.range(0, coreColumns.length).filter(k -> isFree.test(coreColumns[k])).toArray();
    int[] exact = Arrays.stream(places).map(k -> coreColumns[k]).toArray();
    DenseMatrix block = core.symmetric().rows(places).columns(places);
    IntStream.range(0, exact.length).forEach(k -> block.add(k, k, added[exact[k]]));
    Cholesky factor = new Cholesky(block);

    double[] means = new double[diagonal.length];
    double[] inverse = new double[diagonal.length];
    for (int j = 0; j < diagonal.length; j++) {
      if (isFree.test(j) && diagonal[j] + added[j] > 0) {
        means[j] = intercept && j > 0 && diagonal[0] > 0 ? interceptRow[j] / diagonal[0] : 0;
        inverse[j] =
            1
                / (Math.max(diagonal[j] - means[j] * interceptRow[j], LEAST_SHARE * diagonal[j])
                    + added[j]);
      }
    }
    Arrays.stream(exact).forEach(j -> means[j] = 0);

    return (residual, target) -> {
      double first = residual[0];
      for (int j = 0; j < target.length; j++) {
        target[j] = inverse[j] * (residual[j] - means[j] * first);
      }
      double[] solved = factor.solve(Loops.vector(exact.length, k -> residual[exact[k]]));
      IntStream.range(0, exact.length).forEach(k -> target[exact[k]] = solved[k]);
      target[0] -= Loops.dot(means, target);
    };
  }

  /** Sums the parts over rows of this width. */
  @SuppressWarnings("ArrayRecordComponent")
  record HessianPass(int width, int[] coreColumns) implements Fold<CurvedBlock, HessianParts> {
    @Override
    public HessianParts reduce(Iterator<CurvedBlock> blocks) {
      double[] diagonal = new double[width];
      double[] interceptRow = new double[width];
      try (GramSum core = new GramSum(coreColumns.length, null)) {
        while (blocks.hasNext()) {
          CurvedBlock block = blocks.next();
          Matrix matrix = block.rows().matrix();
          double[] curvatures = block.curvatures();
          double[] roots = block.rows().roots();
          matrix.forEachEntry(
              (row, column, value) -> {
                diagonal[column] += curvatures[row] * value * value;
                interceptRow[column] += curvatures[row] * value * roots[row];
              });
          core.add(
              matrix.sparseColumns(coreColumns),
              Loops.vector(block.size(), i -> Math.sqrt(curvatures[i])));
        }
        return new HessianParts(diagonal, interceptRow, coreColumns, core.finish());
      }
    }

    @Override
    public HessianParts merge(HessianParts earlier, HessianParts later) {
      Loops.addScaled(1, later.diagonal, earlier.diagonal);
      Loops.addScaled(1, later.interceptRow, earlier.interceptRow);
      earlier.core.merge(later.core);
      return earlier;
    }

    @Override
    public long fixedBytes() {
      return 2L * Double.BYTES * width + Gram.bytes(coreColumns.length);
    }
  }
}
