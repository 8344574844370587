package dev.fulcrum.lowrank;

import dev.fulcrum.internal.Ranges;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.ridge.LowRankApproximation;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableRequest;
import dev.fulcrum.internal.table.VectorTables;
import dev.fulcrum.table.TableOptions;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Approximates a table's matrix A by one of low rank, from a sample of its rows.
 *
 * <pre>{@code
 * LowRankFit pca = LowRank.of(table).rank(10).run();
 * }</pre>
 *
 * <p>The columns are centred, as in PCA, unless you call {@link #noIntercept}; they are not scaled.
 * Rows are drawn by their ridge leverage. No d × d matrix is formed and sparse rows stay sparse, so
 * d may be up to a million. For rank k, each of three passes takes O(k) operations an entry.
 */
public final class LowRank extends TableOptions<LowRank> {
  private static final int MAX_RANK = 1_000;
  private static final int ROWS_PER_RANK = 40;

  /** A sample of sparse rows meets few of the columns. */
  private static final int SPARSE_ITERATIONS = 2;

  private int rank = 10;
  private int rows;
  private int columns;
  private int iterations = -1;

  private LowRank(Dataset<Row> table) {
    super(table);
  }

  /** Starts a call on a table. */
  public static LowRank of(Dataset<Row> table) {
    return new LowRank(table);
  }

  /** Takes vectors whose elements are c0, c1, … */
  public static LowRank of(RowMatrix matrix) {
    return of(VectorTables.of(matrix));
  }

  /** Sets the rank; 10 by default. */
  public LowRank rank(int value) {
    Ranges.require(value >= 1 && value <= MAX_RANK, "--rank", value, "from 1 to " + MAX_RANK);
    rank = value;
    return this;
  }

  /** Sets the size of the sample; by default 40 times the rank. */
  public LowRank rows(int count) {
    rows = SampleTarget.ofRows(count).rows();
    return this;
  }

  /** Sets how many real columns to choose; by default twice the rank. */
  public LowRank columns(int count) {
    Ranges.require(
        count >= 1 && count <= 2 * MAX_RANK, "--columns", count, "from 1 to " + 2 * MAX_RANK);
    columns = count;
    return this;
  }

  /**
   * Sharpens the components by this many further passes of the power method; by default 2 for
   * sparse rows, and otherwise none.
   */
  public LowRank iterations(int count) {
    Ranges.require(count >= 0, "--iterations", count, "of 0 or more");
    iterations = count;
    return this;
  }

  /**
   * Finds the approximation.
   *
   * @throws dev.fulcrum.FulcrumException if the options or the input cannot be used
   */
  public LowRankFit run() {
    Ranges.require(
        rows == 0 || rows >= rank,
        "--rows",
        rows,
        "of at least the --rank, and best 40 times that");
    TableRequest request = request();
    try (Table table = request.openWide(false)) {
      int most = Math.min(rank, table.columns());
      LowRankApproximation.Size size =
          new LowRankApproximation.Size(
              most,
              rows > 0 ? rows : ROWS_PER_RANK * most,
              Math.min(table.columns(), columns > 0 ? columns : 2 * most),
              iterations >= 0 ? iterations : table.scaling().isSparse() ? SPARSE_ITERATIONS : 0);
      LowRankApproximation found =
          LowRankApproximation.of(table, size, request.spec().intercept(), request.seed());
      if (found.squares().length < rank) {
        request
            .log()
            .warn(
                Text.format(
                    "The sample has rank %,d, so there are no more components than that.",
                    found.squares().length));
      }
      return new LowRankFit(request, table, found);
    }
  }
}
