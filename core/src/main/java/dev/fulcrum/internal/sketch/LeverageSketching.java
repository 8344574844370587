package dev.fulcrum.internal.sketch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.sampling.BernoulliDraw;
import dev.fulcrum.internal.sampling.PoolSearch;
import dev.fulcrum.internal.sampling.Refinement;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sampling.Scorer;
import dev.fulcrum.internal.sampling.SizeSearch;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Draws a certified sketch of a table, usually in two passes.
 *
 * <p>The first runs the {@link Refinement} loop. The second draws a {@link RowPool} by the
 * estimated scores, and sums the Gram matrix of all rows. The rest is a {@link PoolSearch} on the
 * driver. Should it need a larger pool, that is drawn by scores from the Gram matrix.
 */
public final class LeverageSketching {
  /** How many times the rows that will be needed a pool should have. */
  private static final double MARGIN = 1.6;

  /** A pool up to this size costs less than the chance of another pass. */
  private static final double CHEAP_POOL_BYTES = 64e6;

  /** The search for the smallest sketch stops within this share of its size. */
  static final double SIZE_TOLERANCE = 0.02;

  /**
   * The pool's own noise undoes some of the spreading of a selection, so that pool is far larger.
   */
  private static final int SELECTION_MARGIN = 8;

  private static final int SELECTION_POOL = 30_000;

  private final Table table;
  private final boolean isUniform;
  private final RowLeverage leverage;
  private final Refinement<RowBlock, QrFactor> refinement;
  private final Refinement.Estimate<RowBlock, QrFactor> estimate;

  /** Makes the first pass. */
  private LeverageSketching(Table table, boolean isUniform, long seed) {
    this.table = table;
    this.isUniform = isUniform;
    leverage = new RowLeverage(table);
    refinement = new Refinement<>(leverage, seed);
    estimate = refinement.estimate(table.blocks(), table.rows(), table.columns());
  }

  /** A sketch by leverage. */
  public static Sketch draw(Table table, SampleTarget size, long seed) {
    // The rank is not known yet. It is seldom below half the number of columns.
    requireMemory(
        table,
        size.rows() > 0
            ? MARGIN * size.rows()
            : MARGIN * isotropicOversampling(size.epsilon()) * table.columns() / 2);
    return new LeverageSketching(table, false, seed).byPriority(size);
  }

  /** For comparison, a sketch in which all rows are equally likely. */
  public static Sketch uniform(Table table, SampleTarget size, long seed) {
    return new LeverageSketching(table, true, seed).byPriority(size);
  }

  /** A sketch by {@link CompactSketching}. */
  public static Sketch compact(Table table, SampleTarget size, long seed) {
    LeverageSketching sketching = new LeverageSketching(table, false, seed);
    int rank = rank(sketching.estimate.factor());
    double rows =
        size.rows() > 0 ? size.rows() : CompactSketching.expectedRows(rank, size.epsilon());
    double poolRows = generousPool(table, CompactSketching.POOL * rows);
    requireMemoryToCompact(table, poolRows);
    return PoolSearch.run(
        sketching.firstPool(poolRows / rank),
        pool -> {
          requireMemoryToCompact(table, pool.size());
          return new CompactSketching(pool);
        },
        size);
  }

  /** Exactly this many rows by pivotal sampling, or all that are not zero. */
  public static Sketch select(Table table, int rows, long seed) {
    double poolRows = generousPool(table, (double) SELECTION_MARGIN * rows);
    requireMemory(table, poolRows);
    LeverageSketching sketching = new LeverageSketching(table, false, seed);
    int linearColumns = table.encoding().design().linearWidth();
    return PoolSearch.run(
        sketching.firstPool(poolRows / rank(sketching.estimate.factor())),
        pool ->
            new ExactSamples(
                pool,
                size ->
                    size == pool.size()
                        ? pool.sketch(size)
                        : pool.pivotal(size, linearColumns, seed)),
        SampleTarget.ofRows(rows));
  }

  /** The certificate's own error must not carry a sketch over the line. */
  static double target(double epsilon, QrFactor whole) {
    return epsilon - Math.min(epsilon / 2, 10 * whole.error());
  }

  /** A pool is held twice while it arrives, and the sketch once more as a DataFrame. */
  static void requireMemory(Table table, double wantedRows) {
    double poolRows = Math.min((double) table.rows(), wantedRows);
    Memory.require(
        2 * poolRows * table.sampleRowBytes(),
        Text.format("hold a sample of about %,.0f rows", poolRows),
        "Ask for a larger --epsilon or fewer --rows");
  }

  /** The pool is also held whitened, which makes even sparse rows dense. */
  private static void requireMemoryToCompact(Table table, double wantedRows) {
    double poolRows = Math.min((double) table.rows(), wantedRows);
    Memory.require(
        poolRows * (2.0 * (double) table.sampleRowBytes() + 2.0 * Double.BYTES * table.columns()),
        Text.format("choose among about %,.0f rows", poolRows),
        "Ask for a larger --epsilon or fewer --rows");
  }

  /** A pool to choose from: the rows that are wanted, or more while they cost little. */
  private static double generousPool(Table table, double wanted) {
    return Math.max(
        wanted, Math.min(SELECTION_POOL, CHEAP_POOL_BYTES / (double) table.sampleRowBytes()));
  }

  private Sketch byPriority(SampleTarget size) {
    int rank = rank(estimate.factor());
    double oversampling;
    if (size.rows() > 0) {
      oversampling = (MARGIN * size.rows() + 10 * Math.sqrt(size.rows())) / rank;
    } else {
      // Rare categories meet the matrix Chernoff bound, m ≈ 2d·ln(2d)/ε².
      double ample = MARGIN * 2 * Math.log(2.0 * rank) / (size.epsilon() * size.epsilon());
      double cheap = CHEAP_POOL_BYTES / table.sampleRowBytes() / rank;
      oversampling =
          Math.max(MARGIN * isotropicOversampling(size.epsilon()), Math.min(ample, cheap));
    }
    return PoolSearch.run(
        firstPool(oversampling), pool -> new ExactSamples(pool, pool::sketch), size);
  }

  /** Sketches from one pool, each certified against the factor of all rows. */
  private record ExactSamples(RowPool pool, IntFunction<Sketch> sketches)
      implements PoolSearch.Samples<Sketch> {
    @Override
    public Sketch ofSize(int size) {
      return sketches.apply(size);
    }

    @Override
    public Optional<Sketch> within(double epsilon) {
      int rank = rank(pool.whole());
      return Optional.ofNullable(
          new SizeSearch(target(epsilon, pool.whole()), SIZE_TOLERANCE)
              .run(
                  rank,
                  pool.size(),
                  isotropicOversampling(epsilon) * rank,
                  sketches,
                  Sketch::certificate));
    }
  }

  private RowPool firstPool(double oversampling) {
    return pool(
        Math.max(Refinement.OVERSAMPLING, oversampling),
        estimate.isWhole() ? estimate.factor() : null);
  }

  /** Makes one pass, which also factors all rows unless that is known. */
  private RowPool pool(double oversampling, @Nullable QrFactor known) {
    int rank = rank(requireNonNullElse(known, estimate.factor()));
    requireMemory(table, oversampling * rank);
    double mean = Math.min(0.5, rank / (double) table.rows());
    Scorer<RowBlock> constant = block -> Loops.vector(block.size(), i -> mean);
    Scorer<RowBlock> scorer =
        isUniform
            ? constant
            : known == null || estimate.isWhole()
                ? estimate.scorer()
                : leverage.scorer(known, refinement.nextSeed());
    BernoulliDraw<RowBlock> draw = refinement.draw(scorer, oversampling);
    DenseMatrix whitener = known == null ? estimate.factor().whitener() : null;
    DrawnRows drawn =
        table
            .blocksWithRecords()
            .fold(
                "scoring and sampling all rows",
                new DrawnRows.DrawPass(draw, known == null ? table.columns() : 0, whitener, 0));
    QrFactor whole =
        known != null
            ? known
            : CholeskyQr.factor(
                table.matrix(table.blocks()),
                requireNonNull(drawn.gram),
                whitener,
                RowLeverage.ACCURACY);
    return new RowPool(
        table,
        draw,
        drawn,
        whole,
        isUniform
            ? constant
            : block -> RowPool.leverage(block.matrix(), whole, draw.random().key()),
        (last, larger) -> pool(larger, last.whole()));
  }

  private static int rank(QrFactor factor) {
    return Math.max(1, factor.rank());
  }

  /** Rows a column. For isotropic rows ε ≈ 2√(d/m), so m ≈ 4d/ε², plus a tenth. */
  private static double isotropicOversampling(double epsilon) {
    return 4.4 / (epsilon * epsilon);
  }
}
