package dev.fulcrum.internal.table;

import dev.fulcrum.internal.design.Design;
import dev.fulcrum.internal.design.Scaling;
import dev.fulcrum.internal.exhibit.Exhibit.Spreads;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.Moments;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.SharedPass;
import dev.fulcrum.internal.sampling.KeyedRandom;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What a page shows of a table: each column's exact moments, and a uniform sample of its rows. They
 * are gathered along with the first pass over the matrix.
 */
public final class TableProfile {
  private static final int MOST_ROWS = 20_000;
  private static final long MOST_ENTRIES = 1 << 20;

  /** A round that no sampling uses, so that these rows are independent of a sketch's. */
  private static final KeyedRandom RANDOM = KeyedRandom.of(0, -1);

  private final Table table;
  private final SharedPass<RowBlock, Gathered> pass;

  TableProfile(Table table) {
    this.table = table;

    this.pass =
        new SharedPass<>(
            new Gathering(
                hasMoments() ? table.columns() : 0,
                Math.min(1, MOST_ROWS / (double) table.rows())));
  }

  SharedPass<RowBlock, ?> pass() {
    return pass;
  }

  /** Empty for a very wide table, where the moments would cost more than the pass. */
  public Optional<Spreads> spreads() {
    return hasMoments() ? Optional.of(inInputUnits(gathered().moments)) : Optional.empty();
  }

  /** The spreads of some weighted rows of the table. */
  public Spreads spreadsOf(RowBlock rows) {
    Moments moments = new Moments(table.columns());
    moments.add(rows);
    return inInputUnits(moments);
  }

  /** A number for each row of the sample. The order is random, and always the same. */
  public double[] sampled(Function<RowBlock, double[]> values) {
    List<RowBlock> blocks = gathered().rows;
    double[] all = blocks.stream().map(values).flatMapToDouble(Arrays::stream).toArray();
    double[] keys =
        blocks.stream()
            .flatMapToDouble(
                block ->
                    Arrays.stream(block.positions()).mapToDouble(i -> RANDOM.uniform(block.id(i))))
            .toArray();
    return Arrays.stream(Loops.order(keys)).mapToDouble(i -> all[i]).toArray();
  }

  /** The product of each row, in the input's units, with coefficients for its first columns. */
  public Function<RowBlock, double[]> times(double[] coefficients) {
    Scaling scaling = table.scaling();
    double[] negated =
        Loops.vector(
            table.columns(),
            j -> j < coefficients.length ? -coefficients[j] / scaling.scale(j) : 0);
    double shift =
        IntStream.range(0, coefficients.length)
            .mapToDouble(j -> coefficients[j] * scaling.shift(j))
            .sum();
    return block ->
        Arrays.stream(block.residuals(negated)).map(product -> product + shift).toArray();
  }

  /**
   * Each row's label, in the input's units. A block that has them beside its matrix may have none
   * in it.
   */
  public Function<RowBlock, double[]> labels() {
    Function<RowBlock, double[]> inMatrix =
        times(Loops.vector(table.columns(), j -> j < table.columns() - 1 ? 0 : 1));
    return block -> block.side().labels.length > 0 ? block.side().labels : inMatrix.apply(block);
  }

  /** Makes a pass of its own, unless it has shared one. */
  void complete() {
    gathered();
  }

  private boolean hasMoments() {
    return table.columns() <= Design.MAX_COLUMNS;
  }

  private Gathered gathered() {
    return pass.value(fold -> table.unprofiledBlocks().fold("sampling rows for the page", fold));
  }

  private Spreads inInputUnits(Moments moments) {
    Scaling scaling = table.scaling();
    double[] means = moments.means();
    return new Spreads(
        table.encoding().design().terms(),
        Loops.vector(means.length, j -> means[j] / scaling.scale(j) + scaling.shift(j)),
        Loops.vector(
            means.length,
            j ->
                moments.deviation(j, means[j] + scaling.shift(j) * scaling.scale(j))
                    / scaling.scale(j)));
  }

  private static final class Gathered implements Serializable {
    private static final long serialVersionUID = 1;

    final Moments moments;
    final List<RowBlock> rows = new ArrayList<>();

    double probability;
    long entries;

    Gathered(int columns, double probability) {
      this.moments = new Moments(columns);
      this.probability = probability;
    }

    /** Takes a block's rows with the present probability. */
    void draw(RowBlock block) {
      int[] drawn = new int[block.size()];
      int count = 0;
      for (int i = 0; i < drawn.length; i++) {
        if (RANDOM.uniform(block.id(i)) < probability && block.weight(i) > 0) {
          drawn[count++] = i;
        }
      }
      if (count > 0) {
        RowBlock kept = block.subset(Arrays.copyOf(drawn, count));
        rows.add(kept);
        entries += kept.matrix().entries();
      }
    }

    /**
     * Halves the probability until it is within a bound and the rows are small enough, which ends
     * alike under any partitioning.
     */
    void thin(double bound) {
      while (probability > bound || entries > MOST_ENTRIES) {
        List<RowBlock> earlier = List.copyOf(rows);
        rows.clear();
        entries = 0;
        probability /= 2;
        earlier.forEach(this::draw);
      }
    }
  }

  private record Gathering(int columns, double probability) implements Fold<RowBlock, Gathered> {
    @Override
    public Gathered reduce(Iterator<RowBlock> blocks) {
      Gathered gathered = new Gathered(columns, probability);
      blocks.forEachRemaining(
          block -> {
            if (columns > 0) {
              gathered.moments.add(block);
            }
            gathered.draw(block);
            gathered.thin(probability);
          });
      return gathered;
    }

    @Override
    public Gathered merge(Gathered earlier, Gathered later) {
      earlier.moments.merge(later.moments);
      earlier.thin(later.probability);
      later.rows.forEach(earlier::draw);
      earlier.thin(probability);
      return earlier;
    }
  }
}
