package dev.fulcrum.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.Tables;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CholeskyTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 150})
  void solvesAsAnLuDecompositionDoes(int size) {
    RealMatrix rows = MatrixUtils.createRealMatrix(Tables.gaussian(size + 5, size, size));
    RealMatrix gram = rows.transpose().multiply(rows);
    double[] right = Tables.gaussian(1, size, 0)[0];

    assertThat(
            Dense.relativeError(
                new Cholesky(upper(gram)).solve(right), MatrixUtils.inverse(gram).operate(right)))
        .isLessThan(1e-9);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void solvesAConsistentSystemThatIsSingular(long seed) {
    RealMatrix rows = MatrixUtils.createRealMatrix(Tables.gaussian(4, 60, seed));
    rows.setColumn(9, new double[4]);
    RealMatrix gram = rows.transpose().multiply(rows);
    double[] right = gram.operate(Tables.gaussian(1, 60, 0)[0]);

    assertThat(Dense.relativeError(gram.operate(Cholesky.exact(upper(gram)).solve(right)), right))
        .isLessThan(1e-10);
  }

  /** The lower triangle must not be read. */
  private static DenseMatrix upper(RealMatrix symmetric) {
    int n = symmetric.getRowDimension();
    return DenseMatrix.wrap(
        Loops.vector(n * n, k -> k / n <= k % n ? symmetric.getEntry(k / n, k % n) : Double.NaN),
        n,
        n);
  }
}
