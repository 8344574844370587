package dev.fulcrum.internal.fitting;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.linalg.Cores;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sketch.RowLeverage;
import dev.fulcrum.internal.solve.CholeskyQr;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.table.Table;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The first rows of a few partitions, weighted to stand for their table. They cost no pass, and in
 * most tables are as good as a uniform sample. Nothing that is fitted to them is trusted: the first
 * pass over all rows shows whether they misled.
 *
 * @param factor of these rows
 */
public record Pilot(List<RowBlock> blocks, QrFactor factor) {
  /** A fit from a pilot seldom reads the table more often than this, and so caches nothing. */
  public static final int FRESH_PASSES = 6;

  private static final double MOST_ENTRIES = 6e6;

  /** The driver holds a pilot this many times over, as it arrives. */
  private static final int COPIES = 6;

  private static final double MOST_SHARE = 1.0 / 16;
  private static final int LEAST_ROWS_PER_COLUMN = 200;
  private static final int LEAST_ROWS = 8_000;

  /** Its sums are taken in this many parts on any machine, so that their rounding is the same. */
  static final int PARTS = 8;

  /** Whether a table is long and narrow enough for a pilot to pay. */
  public static boolean suits(Table table) {
    return size(table) >= Math.max(LEAST_ROWS, LEAST_ROWS_PER_COLUMN * table.columns())
        && Memory.holds(COPIES * Double.BYTES * size(table) * table.columns());
  }

  /** Starts a fit from a pilot. Empty if none suits the table, or it cannot be fitted. */
  public static <R> Optional<R> attempt(
      Table table, Blocks<RowBlock> all, Function<Pilot, Optional<R>> start) {
    try {
      return of(table, all).flatMap(start);
    } catch (AccuracyException e) {
      // Any fault that the whole table shares is met again without a pilot.
      return Optional.empty();
    }
  }

  private static Optional<Pilot> of(Table table, Blocks<RowBlock> all) {
    List<RowBlock> heads = suits(table) ? all.heads((long) size(table)) : List.of();
    if (heads.stream().allMatch(block -> Loops.norm(block.roots()) == 0)) {
      return Optional.empty();
    }
    double weight = (double) table.rows() / heads.stream().mapToInt(RowBlock::size).sum();
    List<RowBlock> blocks =
        Cores.map(
            heads,
            block -> block.select(block.positions(), Loops.vector(block.size(), i -> weight)));
    return Optional.of(
        new Pilot(
            blocks,
            CholeskyQr.factor(
                table.matrix(RowSource.inParts(blocks, PARTS)), RowLeverage.ACCURACY)));
  }

  RowSource rows() {
    return RowSource.inParts(blocks, PARTS);
  }

  /** One row in so many, at that many times its weight. */
  List<RowBlock> thinned(int step) {
    return blocks.stream()
        .map(
            block -> {
              int[] kept = IntStream.iterate(0, i -> i < block.size(), i -> i + step).toArray();
              return block.select(kept, Loops.vector(kept.length, k -> step));
            })
        .toList();
  }

  private static double size(Table table) {
    return Math.min(MOST_ENTRIES / table.columns(), MOST_SHARE * (double) table.rows());
  }
}
