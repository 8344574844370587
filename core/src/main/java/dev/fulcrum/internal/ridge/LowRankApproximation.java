package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.Strips;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.CallLog;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.JoinedBlocks;
import dev.fulcrum.internal.rows.Moments;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.PriorityOrder;
import dev.fulcrum.internal.sampling.Refinement;
import dev.fulcrum.internal.sampling.Scorer;
import dev.fulcrum.internal.sketch.CandidateRows;
import dev.fulcrum.internal.table.RowSample;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.wording.Flag;
import dev.fulcrum.internal.wording.Message;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table's low-rank approximation from a sample of its rows, measured on all of them.
 *
 * @param positions the sample's rows that were kept, with their {@code weights}
 * @param components as columns
 * @param squares ‖Av‖² for each, over all rows
 * @param total ‖A‖²
 * @param curRows the sample's rows that make up R, each without any weight
 */
@SuppressWarnings("ArrayRecordComponent")
public record LowRankApproximation(
    RowSample sample,
    int[] positions,
    double[] weights,
    double[] centre,
    DenseMatrix components,
    double[] squares,
    double total,
    int[] columns,
    int[] curRows,
    Cur cur,
    boolean isSettled) {
  /**
   * A pool has at least this many times the rows that are kept, since its scores sum to between k
   * and 3k.
   */
  private static final double MARGIN = 1.2;

  private static final int MOST_PASSES = 100;

  /**
   * What is asked for.
   *
   * @param iterations passes of the power method; negative to iterate until the singular values
   *     settle
   * @param tolerance for the relative error of their squares then
   */
  public record Size(int rank, int rows, int columns, int iterations, double tolerance) {
    private static final int ROWS_PER_RANK = 40;

    /** Settles the singular values to half a percent. */
    public static final double USUAL_TOLERANCE = 0.01;

    public static int usualRows(int rank) {
      return ROWS_PER_RANK * rank;
    }
  }

  /** Makes three passes, and one for each iteration. */
  public static LowRankApproximation of(Table table, Size size, boolean centres, long seed) {
    RowRidgeLeverage method = new RowRidgeLeverage(size.rank, table.columns(), centres, seed);
    double poolRows =
        Math.min((double) table.rows(), Math.max(4.0 * size.rows, 100.0 * size.rank + 4_096));
    Memory.require(
        3 * poolRows * (double) table.sampleRowBytes()
            + 8.0
                * Double.BYTES
                * table.columns()
                * (method.width(size.columns)
                    + (double) size.columns
                    + (size.iterations < 0 ? BlockEigensolver.width(size.rank) : 0)),
        Text.format("find rank %,d in %,d columns", size.rank, table.columns()),
        Message.of(
            "Ask for a lower %s{, or fewer %s}{ or %s}", Flag.RANK, Flag.ROWS, Flag.COLUMNS));
    table.expectSeveralPasses();
    try (Blocks<RowBlock> blocks = blocksToMultiply(table, size)) {
      return of(table, blocks, method, size, seed);
    }
  }

  /** Sparse rows cost far more to decode than to keep, and take the most passes. */
  private static boolean joinsBlocks(Table table, Size size) {
    return table.scaling().isSparse() && size.iterations < 0;
  }

  private static Blocks<RowBlock> blocksToMultiply(Table table, Size size) {
    if (!joinsBlocks(table, size)) {
      return table.blocks();
    }
    int width = table.columns();
    Fold.Mapping<Iterator<RowBlock>, Iterator<RowBlock>> join =
        read -> new JoinedBlocks(read, width, width, Strips.WIDTH);
    return table.isWorthCaching()
        ? table.blocks().cachedAs(join)
        : table.blocks().transform("all rows", blocks -> blocks.mapPartitions(join::apply));
  }

  private static LowRankApproximation of(
      Table table, Blocks<RowBlock> blocks, RowRidgeLeverage method, Size size, long seed) {
    CandidateRows pool = pool(table, method, size, seed);
    double[] centre = method.centre(pool.moments());
    RowBlock pooled = pool.sample().block();
    PriorityOrder priorities =
        pool.priorities(
            Arrays.stream(method.form(List.of(pool.block()), centre).scores(pooled))
                .map(score -> score + Double.MIN_NORMAL)
                .toArray());
    int kept = Math.min(size.rows, pool.size());
    int[] positions = Arrays.stream(priorities.order(), 0, kept).sorted().toArray();
    double[] weights =
        Arrays.stream(positions).mapToDouble(i -> 1 / priorities.probability(i, kept)).toArray();
    RowBlock sketch = pooled.select(positions, weights);

    SubspaceIteration leading =
        SubspaceIteration.of(List.of(sketch), centre, method.width(size.columns), seed);
    CentredMatrix all = new CentredMatrix(RowSource.of(blocks), centre, joinsBlocks(table, size));
    DenseMatrix basis = leading.vectors();
    for (int step = 0; step < size.iterations; step++) {
      basis = SubspaceIteration.improved(all, basis);
    }
    double[] columnSquares = columnSquares(pool.moments(), centre);
    double[] sampled =
        columnSquares(Moments.of(RowSource.of(List.of(sketch)), centre.length), centre);
    int[] columns =
        GreedyColumnSelection.choose(
            scaledColumns(leading),
            IntStream.range(0, centre.length)
                .mapToDouble(j -> sampled[j] > 0 ? sampled[j] : columnSquares[j])
                .toArray(),
            size.columns);
    boolean settles = size.iterations < 0;
    CentredMatrix.Products products = all.multiply(basis, settles, columns);
    BlockEigensolver.Outcome outcome =
        settles
            ? BlockEigensolver.refine(
                all, basis, products.pulled(), size.rank, size.tolerance, MOST_PASSES)
            : new BlockEigensolver.Outcome(SubspaceIteration.within(basis, products.gram()), true);
    SubspaceIteration best = outcome.best();
    int rank =
        (int)
            Arrays.stream(best.squares())
                .limit(size.rank)
                .filter(square -> square > 1e-28 * best.squares()[0])
                .count();

    CentredRows rows = new CentredRows(sketch, centre);
    int[] chosen =
        GreedyColumnSelection.choose(
            rows.times(basis, CentredMatrix.times(centre, basis)),
            rows.rowSquares(),
            2 * columns.length);
    DenseMatrix plainRows = rows.rows(chosen);
    IntStream.range(0, chosen.length)
        .forEach(k -> plainRows.scaleRow(k, 1 / Math.sqrt(sketch.weight(chosen[k]))));
    return new LowRankApproximation(
        pool.sample(),
        positions,
        weights,
        centre,
        signed(best.vectors().columns(IntStream.range(0, rank).toArray())),
        Arrays.copyOf(best.squares(), rank),
        Arrays.stream(columnSquares).sum(),
        columns,
        Arrays.stream(chosen).map(k -> positions[k]).toArray(),
        Cur.of(products.pulledColumns(), columns, plainRows),
        outcome.isSettled());
  }

  /** Says what falls short of what was asked for. */
  public void warnOfShortfalls(int rank, CallLog log) {
    if (squares.length < rank) {
      log.warn(
          Text.format(
              "The sample has rank %,d, so there are no more components than that.",
              squares.length));
    }
    if (!isSettled) {
      log.warn(
          Text.format(
              "After %d passes the singular values had not settled. The true ones are somewhat larger.",
              MOST_PASSES));
    }
  }

  private static CandidateRows pool(Table table, RowRidgeLeverage method, Size size, long seed) {
    Refinement<RowBlock, RowRidgeLeverage.RidgeForm> refinement = new Refinement<>(method, seed);
    Scorer<RowBlock> scorer =
        refinement.estimate(table.blocks(), table.rows(), 3 * size.rank).scorer();
    for (double oversampling = MARGIN * size.rows / size.rank; ; oversampling *= 4) {
      CandidateRows pool = CandidateRows.draw(table, refinement.draw(scorer, oversampling));
      if (pool.size() > size.rows || pool.isComplete()) {
        return pool;
      }
    }
  }

  private static double[] columnSquares(Moments moments, double[] centre) {
    return IntStream.range(0, centre.length)
        .mapToDouble(
            j ->
                moments.squares()[j]
                    + moments.weight() * Math.pow(moments.means()[j] - centre[j], 2))
        .toArray();
  }

  /** VΣ, whose rows are the matrix's columns within the subspace. */
  private static DenseMatrix scaledColumns(SubspaceIteration subspace) {
    double[] squares = subspace.squares();
    DenseMatrix scales = DenseMatrix.identity(squares.length);
    IntStream.range(0, squares.length).forEach(k -> scales.set(k, k, Math.sqrt(squares[k])));
    return subspace.vectors().times(scales);
  }

  /** With each column's largest entry positive, so that a result does not depend on rounding. */
  private static DenseMatrix signed(DenseMatrix vectors) {
    DenseMatrix rows = vectors.transposed();
    IntStream.range(0, rows.rows())
        .forEach(
            k ->
                rows.scaleRow(
                    k,
                    Math.signum(
                        rows.get(
                            k,
                            Loops.largest(rows.columns(), 1, j -> Math.abs(rows.get(k, j)))[0]))));
    return rows.transposed();
  }
}
