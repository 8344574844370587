package dev.fulcrum.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.testing.Dense;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Every layout of a matrix must do all that the dense matrix of the same entries does. */
class MatrixLayoutsTest {
  private static final int COLUMNS = 9;
  private static final int[] DENSE = {0, 1, 5, 8};

  @Property(tries = 15, seed = "1")
  void agreesWithItsDenseForm(@ForAll @IntRange(min = 1, max = 300) int rows, @ForAll long seed) {
    Random random = new Random(seed);
    DenseMatrix whole = gaussian(rows, COLUMNS, random);
    SplitMatrix split = split(whole, random);
    DenseMatrix right = gaussian(COLUMNS, 19, random);
    DenseMatrix left = gaussian(rows, 11, random);
    DenseMatrix symmetric = right.times(right.transposed());
    double[] sizes = gaussian(rows, 1, random).array();
    double[] centre = gaussian(COLUMNS, 1, random).array();
    List<Function<Matrix, double[]>> operations =
        List.of(
            matrix -> matrix.toDense().array(),
            matrix -> matrix.times(right).array(),
            matrix -> matrix.quadraticForms(symmetric),
            Matrix::rowSquares,
            matrix -> matrix.times(DenseMatrix.column(centre)).array(),
            matrix -> filled(COLUMNS, sums -> matrix.addNormalProduct(centre, sizes, sums)),
            matrix -> matrix.sparseColumns(new int[] {0, 3, 4, 8}).toDense().array(),
            matrix ->
                filled(
                    rows * COLUMNS,
                    sums ->
                        matrix.forEachEntry(
                            (row, column, value) -> sums[row * COLUMNS + column] += value)),
            matrix -> matrix.columns(new int[] {8, 2, 0}).array(),
            matrix ->
                matrix.select(new int[] {rows - 1, 0}, new double[] {2, -3}).toDense().array(),
            matrix ->
                filled(
                    11 * COLUMNS,
                    sums -> matrix.addTransposeTimes(left, DenseMatrix.wrap(sums, COLUMNS, 11))),
            matrix -> filled(COLUMNS, matrix::addColumnSquares),
            matrix -> filled(COLUMNS, sums -> matrix.addCentredSquares(sizes, centre, sums)),
            matrix ->
                filled(
                    COLUMNS,
                    sums ->
                        matrix.forEachEntry(rows / 2, (column, value) -> sums[column] += value)),
            matrix -> {
              NormalProduct product = new NormalProduct(DenseMatrix.column(centre));
              product.add(matrix, DenseMatrix.column(centre));
              return product.product().array();
            },
            matrix -> {
              try (GramSum sum = new GramSum(COLUMNS, null)) {
                sum.add(matrix);
                sum.add(matrix);
                return sum.finish().symmetric().array();
              }
            });
    SparseRows gathered = new SparseRows(COLUMNS);
    gathered.addAll(split);
    SparseMatrix sparse = gathered.take();
    gathered.addAll(sparse);
    for (Matrix layout : List.of(split, sparse, gathered.takeByColumns(COLUMNS))) {
      for (Function<Matrix, double[]> operation : operations) {
        assertThat(operation.apply(layout)).containsExactly(operation.apply(whole), within(1e-10));
      }
    }
  }

  @Property(tries = 4, seed = "1")
  void longSparseRowsAgreeWithTheirDenseFormWithOrWithoutValues(
      @ForAll boolean holdsOnes, @ForAll long seed) {
    Random random = new Random(seed);
    int columns = 600;
    SparseRows rows = new SparseRows(columns);
    for (int row = 0; row < 50; row++) {
      random
          .ints(row % 7 == 0 ? 0 : 60, 0, columns)
          .distinct()
          .sorted()
          .forEach(column -> rows.put(column, holdsOnes ? 1 : random.nextGaussian()));
      rows.endRow();
    }
    SparseMatrix sparse = rows.take();
    DenseMatrix dense = sparse.toDense();
    double[] x = gaussian(columns, 1, random).array();
    double[] weights = gaussian(50, 1, random).array();
    double[] packed = new double[(int) (Gram.bytes(columns) / Double.BYTES)];
    sparse.addGram(packed);

    assertThat(Dense.relativeError(packed, Gram.of(dense.transposed().times(dense)).packed))
        .isLessThan(1e-14);
    assertThat(filled(columns, sums -> sparse.addNormalProduct(x, weights, sums)))
        .containsExactly(
            filled(columns, sums -> dense.addNormalProduct(x, weights, sums)), within(1e-10));
    DenseMatrix right = gaussian(columns, 19, random);
    assertThat(sparse.times(right).array())
        .containsExactly(dense.times(right).array(), within(1e-10));

    rows.addAll(sparse);
    CoordinateMatrix firstHalf = rows.takeByColumns(columns / 2);
    IntStream.range(0, 50)
        .forEach(row -> dense.window(0, 50, columns / 2, columns / 2).clearRow(row));
    assertThat(firstHalf.toDense().array()).isEqualTo(dense.array());
    assertThat(firstHalf.times(right).array())
        .containsExactly(dense.times(right).array(), within(1e-10));
    assertThat(Strips.of(right, Strips.WIDTH).toDense().array()).isEqualTo(right.array());
  }

  /** Zeroes most entries outside the dense columns, and returns the split form. */
  private static SplitMatrix split(DenseMatrix whole, Random random) {
    int[] starts = new int[whole.rows() + 1];
    int[] indices = new int[whole.rows() * COLUMNS];
    double[] values = new double[indices.length];
    for (int i = 0, next = 0; i < whole.rows(); starts[++i] = next) {
      for (int j : new int[] {2, 3, 4, 6, 7}) {
        if (random.nextInt(3) == 0) {
          indices[next] = j;
          values[next++] = whole.get(i, j);
        } else {
          whole.set(i, j, 0);
        }
      }
    }
    return new SplitMatrix(
        whole.columns(DENSE),
        DENSE,
        new SparseMatrix(whole.rows(), COLUMNS, starts, indices, values));
  }

  private static DenseMatrix gaussian(int rows, int columns, Random random) {
    return DenseMatrix.wrap(
        Loops.vector(rows * columns, k -> random.nextGaussian()), rows, columns);
  }

  private static double[] filled(int length, Consumer<double[]> filler) {
    double[] sums = new double[length];
    filler.accept(sums);
    return sums;
  }
}
